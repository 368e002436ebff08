// The adapter's end of the protocol, for whichever roles and methods the simulated bench has.
import { SIMULATED_MARK } from '../../../core/bench/identity.ts';
import { ROLES, type Role } from '../../../core/bench/roles.ts';
import type { SimulatedDevice } from '../../../core/bench/simulated-device.ts';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import { FOR_EVER, lineOf, linesOf, messageIn, PROTOCOL, type Request, SIMULATOR_MODEL } from '../../adapter/wire.ts';
import { simulatorOf } from '../simulator.ts';
import type { Conversation } from './listener.ts';
import type { World } from './world.ts';

const HELLO = {
  protocol: PROTOCOL,
  identity: { model: SIMULATOR_MODEL, serial: SIMULATED_MARK },
  simulated: true,
  roles: Object.fromEntries(ROLES.map((role) => [role, { abilities: 'all' }])),
};

async function carryOut(
  world: World,
  { method, params = [], signalAt = params.length }: Request,
  signal: AbortSignal,
): Promise<unknown> {
  if (method === 'hello') return HELLO;
  if (method === 'makeSafe') return world.makeSafe();
  if (method === 'simulate') {
    world.players = simulatorOf(params[0] as SimulatedDevice).open(params[1] as string[]);
    world.modulator = undefined;
    return undefined;
  }
  const [role, name = ''] = method.split('.') as [Role, string?];
  const device: object | undefined = ROLES.includes(role) ? world.players[role]?.device : undefined;
  const member: unknown = device && !(name in {}) && Reflect.get(device, name);
  if (typeof member !== 'function') throw new Error(`The simulated bench has no ${method}.`);
  return member.apply(device, signalAt < 0 ? params : params.toSpliced(signalAt, 0, signal));
}

export function adapter(world: World): Conversation {
  return async (stream) => {
    const running = new Map<unknown, AbortController>();
    async function serve(request: Request): Promise<void> {
      const { id } = request;
      const cancelling = new AbortController();
      running.set(id, cancelling);
      const line = await carryOut(world, request, cancelling.signal)
        .then((result) => lineOf({ id, result }))
        .catch((error: unknown) => lineOf({ id, error: messageOf(error) }));
      running.delete(id);
      await stream.write(line, FOR_EVER).catch(() => undefined);
    }
    for await (const line of linesOf(stream)) {
      const request = messageIn(line) as Request;
      if (request.method === 'cancel') running.get(request.params?.[0])?.abort(new CancelledError());
      else void serve(request);
    }
  };
}
