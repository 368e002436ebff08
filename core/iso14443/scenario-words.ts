// A card's table in a few words a row, for someone who has to set up another emulator to play it.
import { spacedHex } from '../hex.ts';
import type { Pattern, Reaction, Scenario, Template } from '../scenario/scenario.ts';
import { formatValue } from '../units.ts';

function nameOf({ name, number, chaining }: Pattern | Template): string {
  return `${chaining === true ? 'chained ' : ''}${[name].flat().join(' or ')}${typeof number === 'number' ? ` ${number}` : ''}`;
}

function answerIn(template: Template): string {
  const bytes = template.hex ?? template.inf;
  const error = { crc: ' with a wrong CRC', parity: ' with a wrong parity bit' }[String(template.error)] ?? '';
  const rfu = template.cidRfu
    ? ` with b6 and b5 of its CID byte at ${Number(template.cidRfu).toString(2).padStart(2, '0')}`
    : '';
  return `${nameOf(template)}${typeof bytes === 'string' ? ` [${spacedHex(bytes)}]` : ''}${error}${rfu}`;
}

function rowOf({ expect, reply }: Reaction): string {
  return `${nameOf(expect)} → ${reply ? answerIn(reply) : 'nothing'}`;
}

export function scenarioInWords({ steps }: Scenario): string[] {
  return steps.flatMap((step) => {
    if ('silence' in step) return `wait ${formatValue(step.silence, 's')}`;
    if ('send' in step) return answerIn(step.send);
    const onTheWay = (step.meanwhile ?? []).filter(({ expect }) => expect.name === 'ANTICOLLISION' || expect.chaining);
    return [...onTheWay, step].map(rowOf);
  });
}
