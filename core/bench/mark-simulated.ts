import type { Player, Players } from './bench.ts';
import { SIMULATED_MARK } from './identity.ts';
import type { Operator } from './operator.ts';

/** Evidence may stand alone, or among the fields of a result. */
function marked(result: unknown): unknown {
  if (typeof result !== 'object' || result === null || ArrayBuffer.isView(result)) return result;
  if (Array.isArray(result)) return result.map(marked);
  if ('origin' in result) return { ...result, origin: 'simulated' };
  return Object.fromEntries(Object.entries(result).map(([key, part]) => [key, marked(part)]));
}

function markedPlayer(player: Player<object>): Player<object> {
  const device = new Proxy(player.device, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return async (...args: unknown[]) => marked(await member.apply(target, args));
    },
  });
  return { ...player, device };
}

/** For a bench on which any instrument is simulated: nothing that was measured there is real. */
export function markSimulated(players: Players): Players {
  return Object.fromEntries(Object.entries(players).map(([role, player]) => [role, markedPlayer(player)]));
}

export function markLiveReadings(operator: Operator): Operator {
  return {
    ask: (prompt, accept, signal) => operator.ask(prompt, accept, signal),
    showLive: (reading) => operator.showLive({ ...reading, label: `${reading.label} (${SIMULATED_MARK})` }),
  };
}
