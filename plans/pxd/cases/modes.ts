// 6.3, 7.3 and 8.3.1: the tests of a reader in PCD Mode, and those of a card in PICC Mode. G.5.7 is one of these.
import { labDefined } from '../../../core/plan/lab-defined.ts';
import type { Script } from '../../../core/scenario/scenario.ts';
import { AMD_6 } from '../../limit-sets/standards.ts';
import { ATQA, ATQB, activate, REQA, REQB, WUPA, WUPB } from '../../shared/card/activation.ts';
import { single } from '../../shared/card/activation-tests.ts';
import { baseCardCases } from '../../shared/card/base.ts';
import { type CardSetting, cardCase } from '../../shared/card/card-case.ts';
import { IN_ASSEMBLY } from '../../shared/card/field.ts';
import { TESTER } from '../../shared/card/procedure.ts';
import type { Terminal } from '../../shared/card/terminal.ts';
import { H_MAX, H_MIN, PICC_CLASSES } from '../../shared/classes.ts';
import { READER_PROTOCOL_TESTS, READER_TESTS_OF_THE_LAB, readerProfile } from '../../shared/reader/base.ts';
import { readerCase } from '../../shared/reader/reader-test.ts';
import * as rf from '../../shared/reader/rf-tests.ts';
import { ROOM_TEMPERATURE } from '../../shared/temperatures.ts';
import { type PxdCase, type PxdDeclarations, positionsOf } from '../ics.ts';

export const amd6 = (clause: string): string => `${AMD_6}, ${clause}`;

const EVERYWHERE: rf.PlacedSetting<PxdDeclarations, unknown> = {
  profileOf: (ics) => readerProfile(ics.declarations.pcdMode),
  needs: [{ role: 'chamber' }, { role: 'positioner' }],
  pointsOf: (ics) =>
    ics.samples.flatMap(({ id: sample }) =>
      positionsOf(ics).flatMap((position) =>
        PICC_CLASSES.map((picc) => ({
          sample,
          station: 'on the bench, forced into PCD Mode',
          temperature: ROOM_TEMPERATURE,
          position,
          picc,
        })),
      ),
    ),
};

const AT_THE_FIRST: typeof EVERYWHERE = {
  ...EVERYWHERE,
  pointsOf: (ics, lab) =>
    EVERYWHERE.pointsOf(ics, lab).filter(({ picc, position }) => picc === 1 && position.point === 'P1'),
};

const { alternatingField, emdImmunity, emdRecovery } = READER_TESTS_OF_THE_LAB;
const clauses = [amd6('7.3')];

export const PCD_MODE_CASES: readonly PxdCase[] = [
  rf.placedCase(rf.fieldStrength, { id: 'PCD.FIELD', clauses }, EVERYWHERE),
  rf.placedCase(rf.waveform('A'), { id: 'PCD.WAVE-A', clauses }, EVERYWHERE),
  rf.placedCase(rf.waveform('B'), { id: 'PCD.WAVE-B', clauses }, EVERYWHERE),
  rf.placedCase(rf.loadModulationReception, { id: 'PCD.RECEPTION', clauses }, EVERYWHERE),
  ...READER_PROTOCOL_TESTS.map(({ id, clause, test }) =>
    readerCase(test, { id, clauses: [amd6('8.3.1'), clause] }, AT_THE_FIRST),
  ),
  labDefined({ ...alternatingField, clauses: [amd6('6.3')] }),
  labDefined({ ...emdImmunity, clauses }),
  labDefined({ ...emdRecovery, clauses }),
];

const AS_A_CARD: CardSetting<PxdDeclarations> = {
  cardOf: (ics) => ics.declarations.piccMode,
  fieldsOf: (piccClass) => [H_MIN, 4.5, H_MAX[piccClass]],
  temperaturesOf: () => [ROOM_TEMPERATURE],
  station: `${IN_ASSEMBLY}, forced into PICC Mode`,
  clauses: { stress: amd6('6.3'), analogue: amd6('7.3'), protocol: amd6('8.3.1') },
};

export const PICC_MODE_CASES: readonly PxdCase[] = baseCardCases(AS_A_CARD);

export const POLLING = {
  A: { request: REQA, wakeUp: WUPA, answer: { ...ATQA, type: 'A' } },
  B: { request: REQB, wakeUp: WUPB, answer: { ...ATQB, type: 'B' } },
} as const;

function* keepsToItsType(terminal: Terminal): Script {
  const { type, startUp } = terminal.card;
  const [own, other] = [POLLING[type], POLLING[type === 'A' ? 'B' : 'A']];
  function* otherTypeIgnored(): Script {
    for (const command of [other.request, other.wakeUp]) yield* terminal.ignored({ ...command, after: startUp });
    terminal.wait(startUp);
  }
  yield* terminal.ask(own.request, own.answer);
  yield* otherTypeIgnored();

  terminal.resetField();
  const session = yield* activate(terminal);
  yield* session.basicCommand();
  yield* otherTypeIgnored();
  yield* session.basicCommand();
  yield* session.deselect();
  yield* otherTypeIgnored();

  terminal.resetField();
  yield* terminal.ask(other.request, other.answer);
}

export const bothTypes: PxdCase = {
  ...cardCase(
    {
      id: 'G.5.7',
      title: 'PICC supporting Type A and Type B',
      description:
        'The card must answer whichever type it hears first. It must then ignore the requests of the other, in its READY, PROTOCOL and HALT states, and answer them again once the field has been off.',
      clauses: [amd6('G.5.7')],
      basis: 'reconstructed',
      needs: [TESTER],
      faults: ['no-type-lock'],
      procedures: (card) => [single(card, 'heard first', keepsToItsType)],
    },
    AS_A_CARD,
  ),
  notApplicable: ({ declarations }) =>
    new Set(declarations.piccMode.types).size > 1 ? undefined : 'The ICS declares one type only.',
};
