// Timing between frames: what the reader has to keep, and the edges of a card's timing that it has to accept.
import { EMULATOR_ABILITIES } from '../../../core/bench/roles.ts';
import { type BitRate, type CardType, periods } from '../../../core/iso14443/constants.ts';
import { messageIn } from '../../../core/iso14443/dialect.ts';
import type { NamedFrame } from '../../../core/iso14443/frame.ts';
import { pausesBefore } from '../../../core/iso14443/gaps.ts';
import { subcarrierPeriods } from '../../../core/iso14443/transmission.ts';
import type { ExpectStep } from '../../../core/scenario/scenario.ts';
import type { Played } from '../scenario-procedure.ts';
import { ANYTHING, cardOf, REQUEST } from './card.ts';
import {
  EMULATION,
  emulating,
  type ReaderProfile,
  type ReaderScenario,
  type ReaderTest,
  session,
  table,
} from './reader-test.ts';
import { delayIn, WAITS, waitIn } from './waits.ts';

const EXACT_EMULATION = [...EMULATION, { role: 'cardEmulator', ability: EMULATOR_ABILITIES.exactTiming }] as const;
const MARGINS = 'Deviations at the values for improved interoperability';

/** An imported trace may be of some other exchange. Then it shows nothing of the scenario. */
function onlyIf(fits: boolean, played: Played): Played {
  return fits ? played : { ...played, frames: [] };
}

function goesOnAfterAtqa(frames: readonly NamedFrame[]): boolean {
  return frames.some(({ name }, index) => name === 'ATQA' && frames[index + 1]?.type === 'A');
}

export const frameDelayToReader: ReaderTest = {
  title: 'Frame delay time, PICC to PCD',
  description:
    'After each answer of a Type A card at 106 kbit/s, from the ATQA on, the reader must keep the least frame delay time before its next command.',
  basis: 'standard',
  needs: EMULATION,
  faults: ['hasty-command'],
  procedures: ({ commands }) => [
    emulating({
      key: 'fdt',
      label: 'Type A at 106 kbit/s',
      scenarios: [
        {
          ...session('fdt', 'Activation and two commands', cardOf('A'), commands),
          standIn: 'the reader activating any Type A card',
        },
      ],
      measure: (played) => [
        delayIn(
          played.map((each) => onlyIf(goesOnAfterAtqa(each.frames), each)),
          'pcd.fdt',
        ),
      ],
    }),
  ],
};

/** Its two SELECT commands end in different bits, so that both rows of the FDT table are tried. */
const UID_FOR_BOTH_BITS = '043A5C96E1B27D';

function answeringAt({ commands }: ReaderProfile, key: string, words: string, fdtOffset: number): ReaderScenario {
  return session(key, `Answers ${words}`, cardOf('A', { uid: UID_FOR_BOTH_BITS, timing: { fdtOffset } }), commands);
}

export const frameDelayToCard: ReaderTest = {
  title: 'Frame delay time, PCD to PICC',
  description:
    'The reader must receive a Type A card that answers every command at 1172/fc or 1236/fc, by its last bit, and one that answers 0.4 µs later.',
  basis: 'standard',
  needs: EXACT_EMULATION,
  faults: ['narrow-fdt-window'],
  procedures: (reader) => [
    emulating({
      key: 'fdt-edges',
      label: 'Earliest and latest answers',
      scenarios: [
        answeringAt(reader, 'earliest', 'at the least FDT', 0),
        answeringAt(reader, 'latest', '0.4 µs later', 0.4e-6),
      ],
      advisory: reader.triesMargins
        ? {
            label: MARGINS,
            scenarios: [
              answeringAt(reader, 'early', '1/fc too early', -periods(1)),
              answeringAt(reader, 'late', '1/fc too late', 0.4e-6 + periods(1)),
            ],
          }
        : undefined,
    }),
  ],
};

/** The emulator only listens. */
function listening(title: string, standIn: string, { commands }: ReaderProfile, types: CardType[]): ReaderScenario {
  const steps = types.map((type): ExpectStep => ({ expect: REQUEST[type], meanwhile: [ANYTHING] }));
  return { ...table('polling', title, { commands: commands.slice(0, 1) }, steps), standIn };
}

export const requestGuardTime: ReaderTest = {
  title: 'Request guard time',
  description:
    'With no card answering, the start bits of two Type A requests must lie at least the request guard time apart.',
  basis: 'standard',
  needs: EMULATION,
  faults: ['hasty-requests'],
  procedures: (reader) => [
    emulating({
      key: 'request-guard',
      label: 'Unanswered requests',
      scenarios: [
        listening('Six Type A requests', 'the reader polling for Type A with no card', reader, Array(6).fill('A')),
      ],
      measure: (played) => [delayIn(played, 'pcd.requestGuard')],
    }),
  ],
};

export const pollingLoop: ReaderTest = {
  title: 'Handling of the polling loop',
  description:
    'With no card answering, the reader must poll for both types, and leave its field unmodulated for long enough before each change of type.',
  basis: 'reconstructed',
  needs: EMULATION,
  faults: ['hasty-polling', 'polls-type-a-only'],
  procedures: (reader) => [
    emulating({
      key: 'polling',
      label: 'Two polling cycles',
      scenarios: [
        listening('Polling for both types', 'the reader polling for both types with no card', reader, [
          'A',
          'B',
          'A',
          'B',
          'A',
        ]),
      ],
      measure: (played) => [
        waitIn(played, WAITS.beforeA, (frames) => pausesBefore('A', frames)),
        waitIn(played, WAITS.beforeB, (frames) => pausesBefore('B', frames)),
      ],
    }),
  ],
};

/** Every pair of a TR0 and a TR1, both in subcarrier periods. */
function corners({ commands }: ReaderProfile, bitRate: BitRate, tr0s: number[], tr1s: number[]): ReaderScenario[] {
  return tr0s.flatMap((tr0) =>
    tr1s.map((tr1) => {
      const card = cardOf('B', { bitRate, timing: { tr0: subcarrierPeriods(tr0), tr1: subcarrierPeriods(tr1) } });
      return session(`tr-${tr0}-${tr1}`, `TR0 ${tr0}/fs, TR1 ${tr1}/fs`, card, commands);
    }),
  );
}

export const timingBeforeCardFrame: ReaderTest = {
  title: 'Timing before the PICC’s SOF (TR0 and TR1)',
  description:
    'At each bit rate, the reader must receive a Type B card that answers with a TR0 of 64/fs or 256/fs and a TR1 of 80/fs or 200/fs.',
  basis: 'standard',
  needs: EXACT_EMULATION,
  faults: ['slow-receiver', 'short-tr1-window'],
  procedures: (reader) =>
    reader.bitRates.map((bitRate) =>
      emulating({
        key: `tr0-tr1-${bitRate}`,
        label: `Type B at ${bitRate} kbit/s`,
        scenarios: corners(reader, bitRate, [64, 256], [80, 200]),
        advisory: reader.triesMargins
          ? { label: MARGINS, scenarios: corners(reader, bitRate, [60, 260], [76, 204]) }
          : undefined,
      }),
    ),
};

const TR2_CODES = [0, 1, 2, 3];

function showsCard(frames: readonly NamedFrame[], tr2Code: number, bitRate: BitRate): boolean {
  const asks = (frame: NamedFrame): boolean =>
    frame.name === 'ATQB' && Number(messageIn(frame).protocolType) >> 1 === tr2Code;
  const isAnswered = (frame: NamedFrame, index: number): boolean =>
    frame.direction === 'picc' && frame.bitRate === bitRate && frames[index + 1]?.type === 'B';
  return frames.some(asks) && frames.some((frame, index) => frame.type === 'B' && isAnswered(frame, index));
}

export const timingBeforeReaderFrame: ReaderTest = {
  title: 'Timing before the PCD’s SOF (TR2)',
  description:
    'At each bit rate, after every answer of a Type B card, the reader must keep the least TR2 that the ATQB asks for. All four codes are tried.',
  basis: 'standard',
  needs: EMULATION,
  faults: ['ignores-tr2'],
  procedures: ({ bitRates, commands }) =>
    bitRates.map((bitRate) =>
      emulating({
        key: `tr2-${bitRate}`,
        label: `Type B at ${bitRate} kbit/s`,
        scenarios: TR2_CODES.map((tr2Code) => ({
          ...session(`tr2-${tr2Code}`, `TR2 code ${tr2Code}`, cardOf('B', { bitRate, tr2Code }), commands),
          standIn: `the reader talking at ${bitRate} kbit/s to any Type B card whose ATQB has the TR2 code ${tr2Code}`,
        })),
        measure: (played) => [
          delayIn(
            played.map((each, code) => onlyIf(showsCard(each.frames, code, bitRate), each)),
            'pcd.tr2',
          ),
        ],
      }),
    ),
};
