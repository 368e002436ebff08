// L.5 and L.6: the tests of any ISO/IEC 14443 card, under the clauses and conditions of the annex.

import { spacedHex } from '../../../core/hex.ts';
import type { CardType } from '../../../core/iso14443/constants.ts';
import type { Step } from '../../../core/plan/plan.ts';
import {
  attribHandling,
  frameSizeHandling,
  ppsHandling,
  ratsHandling,
  typeAAnticollision,
} from '../../shared/card/activation-tests.ts';
import {
  cardChaining,
  cidHandling,
  deselection,
  errorDetection,
  iBlocks,
  readerChaining,
  waitingTimeExtension,
} from '../../shared/card/block-tests.ts';
import type { CardTest } from '../../shared/card/card-test.ts';
import { FIELD_NEEDS, IN_ASSEMBLY, workingField } from '../../shared/card/field.ts';
import {
  EXTREME_FRAMINGS,
  frameDelayTime,
  leastTurnAround,
  polling,
  typeBFraming,
} from '../../shared/card/timing-tests.ts';
import { typeAStates } from '../../shared/card/type-a-states.ts';
import { typeBAnticollision, typeBStates } from '../../shared/card/type-b-states.ts';
import { TEST_COMMAND1 } from '../commands.ts';
import type { ChipIcs } from '../ics.ts';
import { AT_ROOM_TEMPERATURE, type ChipCase, cardsOf, clause, HANDLING, onThreeSamples } from '../samples.ts';

const CONDITIONS = { ...AT_ROOM_TEMPERATURE, station: IN_ASSEMBLY, adjustment: workingField(4.5) };
const COMMANDS: Record<string, string> = {
  TEST_COMMAND1: `TEST_COMMAND1 is ${spacedHex(TEST_COMMAND1)}.`,
  TEST_COMMAND2: 'TEST_COMMAND2 is 00 B0 82 00 80, protected where the chip has access control.',
};

/** L.5 takes three samples, L.6 one. */
function chipCase(
  id: string,
  title: string,
  { procedures, description, needs, ...test }: CardTest,
  type?: CardType,
): ChipCase {
  const stepsFor = (ics: ChipIcs, sample: string): Step[] =>
    cardsOf(ics, sample, type)
      .flatMap(procedures)
      .map((procedure) => ({ ...procedure, ...CONDITIONS, sample }));
  const commandsUsed = Object.entries(COMMANDS).flatMap(([name, words]) => (description.includes(name) ? words : []));
  return {
    ...clause(id, title),
    ...test,
    description: [description, ...commandsUsed].join(' '),
    needs: [...HANDLING, ...FIELD_NEEDS, ...needs],
    ...(type === 'B' && { example: 'epassport-chip-type-b.ics.json' }),
    notApplicable: ({ declarations }) =>
      type && !declarations.types.includes(type) ? `The ICS does not declare Type ${type}.` : undefined,
    steps: (ics) =>
      id.startsWith('L.5') ? onThreeSamples(ics, (sample) => stepsFor(ics, sample)) : stepsFor(ics, ics.samples[0]!.id),
  };
}

const startUp = { ...polling, description: `${polling.description} That time is 10 ms.` };
/** Tables L.16 and L.17, each with each. */
const SOF_AND_EOF = [10, 11].flatMap((sofLowEtu) =>
  [10, 11].map((eofEtu) => ({ sofLowEtu, sofHighEtu: sofLowEtu - 8, eofEtu })),
);
const sofAndEof = typeBFraming(
  {
    description:
      'The card must answer REQB with the SOF and EOF of Tables L.16 and L.17. Its own SOF must be low for 10 to 11 etu and high for 2 to 3, and its EOF must last 10 to 11.',
    faults: ['long-sof', 'short-eof'],
  },
  ['picc.sofLow', 'picc.sofHigh', 'picc.eof'],
  SOF_AND_EOF,
);
const extraGuardTime = typeBFraming(
  {
    description: 'The card must answer REQB with an EGT of 1, 3.4 and 6 etu. Its own EGT must be 0 to 2 etu.',
    faults: ['long-egt', 'needs-short-egt'],
  },
  ['picc.egt'],
  [1, 3.4, 6].map((egtEtu) => ({ egtEtu })),
);
const beforeSof = typeBFraming(
  {
    description: 'Before the ATQB, TR0 must be 64/fs to 256/fs and TR1 80/fs to 200/fs, whatever the framing of REQB.',
    faults: ['short-tr0', 'long-tr1'],
  },
  ['picc.tr0', 'picc.tr1'],
  EXTREME_FRAMINGS,
);
const afterEof = typeBFraming(
  {
    description: 'The subcarrier must stop within 2 etu of the end of the ATQB’s EOF, whatever the framing of REQB.',
    faults: ['lingering-subcarrier'],
  },
  ['picc.subcarrierOff'],
  EXTREME_FRAMINGS,
);

export const PROTOCOL: readonly ChipCase[] = [
  chipCase('L.5.2.1', 'Start-up time, Type A', startUp, 'A'),
  chipCase('L.5.2.2', 'Start-up time, Type B', startUp, 'B'),
  chipCase('L.5.3', 'Frame delay time', frameDelayTime, 'A'),
  chipCase('L.5.4', 'SOF and EOF timing', sofAndEof, 'B'),
  chipCase('L.5.5', 'Extra guard time', extraGuardTime, 'B'),
  chipCase('L.5.6', 'TR0 and TR1', { ...beforeSof, basis: 'reconstructed' }, 'B'),
  chipCase('L.5.7', 'Subcarrier turn-off time', { ...afterEof, basis: 'reconstructed' }, 'B'),
  chipCase('L.5.8', 'TR2', leastTurnAround, 'B'),
  chipCase('L.6.2.1', 'State transitions, Type A', typeAStates, 'A'),
  chipCase('L.6.2.2', 'Anticollision, Type A', typeAAnticollision, 'A'),
  chipCase('L.6.2.3', 'Handling of RATS', ratsHandling, 'A'),
  chipCase('L.6.2.4', 'Handling of PPS', ppsHandling, 'A'),
  chipCase('L.6.2.5', 'Handling of FSD', frameSizeHandling, 'A'),
  chipCase('L.6.3.1', 'State transitions, Type B', typeBStates, 'B'),
  chipCase('L.6.3.2', 'Anticollision, Type B', typeBAnticollision, 'B'),
  chipCase('L.6.3.3', 'Handling of ATTRIB', attribHandling, 'B'),
  chipCase('L.6.3.4', 'Handling of maximum frame size', frameSizeHandling, 'B'),
  chipCase('L.6.4.2', 'Exchange of I-blocks', iBlocks),
  chipCase('L.6.4.3.2', 'PCD uses chaining', readerChaining),
  chipCase('L.6.4.3.3', 'PICC uses chaining', cardChaining),
  chipCase('L.6.4.4', 'DESELECT', deselection),
  {
    ...chipCase('L.6.4.5', 'Request for waiting time extension', waitingTimeExtension),
    notApplicable: ({ declarations }) =>
      declarations.commands.wtx ? undefined : 'The ICS names no command that asks for WTX.',
  },
  chipCase('L.6.4.6', 'PICC error detection', errorDetection),
  chipCase('L.6.4.7', 'Reaction on CID', cidHandling),
];
