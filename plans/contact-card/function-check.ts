// What an ordinary APDU reader can show: the ATR, and that the Test Scenario is answered.
import type { CardLink } from '../../core/bench/card-roles.ts';
import { type EvidenceSet, evidenceOf } from '../../core/evidence.ts';
import { fromHex, spacedHex } from '../../core/hex.ts';
import { type Atr, parseAtr } from '../../core/iso7816/atr.ts';
import type { Instance, Measurement } from '../../core/judging/measurement.ts';
import { distinct } from '../shared/contact/ics.ts';
import { measured } from '../shared/contact/quantities.ts';
import { type CardDeclarations, commandsOf, programmingOf } from './ics.ts';

export const IN_READER = 'in the APDU reader';
const NO_ANSWER = 'none';

/** Its evidence stands under names that begin with `name`. */
export async function checkFunction(
  link: CardLink,
  declarations: CardDeclarations,
  name: string,
  signal: AbortSignal,
): Promise<EvidenceSet> {
  const { origin, cardPresent, atr = '' } = await link.connect(signal);
  const statuses: string[] = [];
  for (const { command } of commandsOf(declarations)) {
    const isAlive = cardPresent && !statuses.includes(NO_ANSWER);
    statuses.push((isAlive && (await link.transmit(command, signal))?.slice(-4)) || NO_ANSWER);
  }
  return {
    [`${name} ATR`]: { kind: 'data', origin, hex: atr },
    [`${name} statuses`]: { kind: 'observation', origin, text: statuses.join(' ') },
  };
}

/** Counts findings, and words the first. */
function counting(title: string, findings: readonly (readonly [expected: string, received: string])[]): Instance {
  const [expected, received] = findings[0] ?? [];
  return { value: findings.length, ...(expected && { spot: { trace: title, title, frame: 0, expected, received } }) };
}

export function failuresIn(evidence: EvidenceSet, declarations: CardDeclarations, name: string): Instance {
  const statuses = evidenceOf(evidence, `${name} statuses`, 'observation').text.split(' ');
  const wrong = commandsOf(declarations).flatMap(({ command, status }, index) =>
    statuses[index] === status
      ? []
      : [[`the status ${status} for ${spacedHex(command.slice(0, 10))}`, statuses[index]!] as const],
  );
  return counting('Function check', wrong);
}

function inWords({
  convention,
  protocols,
  classes = ['A'],
  clockStop,
  programming,
}: Pick<Atr, 'convention' | 'protocols' | 'classes' | 'clockStop' | 'programming'>): string[] {
  return [
    `the ${convention} convention`,
    `T=${protocols.filter((each) => each <= 1).join(' and T=')}`,
    `class ${classes.join(', ')}`,
    `clock stop: ${clockStop}`,
    // 5 V is the default, and says nothing of a need.
    programming && programming.volts > 5
      ? `VPP of ${programming.volts} V at ${1000 * programming.amperes} mA`
      : 'no VPP',
  ];
}

/** The tests follow the ICS, so a card that offers more than it declares would go untested. */
export function atrMismatches(hex: string, declarations: CardDeclarations): Measurement {
  const atr = parseAtr(fromHex(hex));
  const { voltageClasses, protocols } = declarations;
  const declared = inWords({
    ...declarations,
    classes: distinct(voltageClasses),
    protocols: distinct(protocols),
    programming: programmingOf(declarations),
  });
  const flaws = [...atr.problems, ...atr.warnings].map(
    (flaw) => ['a well-formed ATR', `a faulty one (${flaw.slice(0, -1)})`] as const,
  );
  const differences = inWords(atr).flatMap((words, index) =>
    words === declared[index] ? [] : [[`${declared[index]}, as declared`, words] as const],
  );
  return measured('atr.mismatches', hex ? [counting(`ATR ${spacedHex(hex)}`, [...flaws, ...differences])] : []);
}
