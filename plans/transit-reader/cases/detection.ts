// 6.2.1 to 6.2.3: how soon the reader finds a card, and with which AFI it looks for one.
import { randomBytes } from '@noble/hashes/utils.js';
import { EMULATOR_ABILITIES } from '../../../core/bench/roles.ts';
import { type EvidenceSet, evidenceOf, type Trace } from '../../../core/evidence.ts';
import type { Figure } from '../../../core/figure.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import type { CardType } from '../../../core/iso14443/constants.ts';
import { messageIn } from '../../../core/iso14443/dialect.ts';
import { isRequest, nameFrames } from '../../../core/iso14443/naming.ts';
import type { Instance, JudgedMeasurement } from '../../../core/judging/measurement.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { I } from '../../shared/reader/blocks.ts';
import { cardOf, deafFor } from '../../shared/reader/card.ts';
import {
  EMULATION,
  emulating,
  type ReaderProfile,
  type ReaderScenario,
  type ReaderTest,
  session,
} from '../../shared/reader/reader-test.ts';
import { CARRIER_TUNING_HZ, type PlacedTest } from '../../shared/reader/rf-tests.ts';
import { tunedTo } from '../../shared/reference-picc.ts';
import type { Played } from '../../shared/scenario-procedure.ts';

export const MEAN_DETECTION = { name: 'pcd.meanDetectionTime', label: 'Average time to detection', unit: 's' } as const;
const LONGEST_DETECTION = { name: 'pcd.longestDetectionTime', label: 'Longest time to detection', unit: 's' } as const;
export const AFI_00 = { name: 'pcd.requestsWithAfi00', label: 'Type B requests with AFI 00', unit: 'count' } as const;

const STARTS = 10;
/** Seconds. The starts fall in this window, which is four times the time allowed. */
const WINDOW = { from: 0.05, length: 1 };

/** One start at random in each tenth of the window, so that ten cannot huddle at one phase of the polling cycle. */
function startsOf(seed: string): number[] {
  const draws = new DataView(fromHex(seed).buffer);
  return Array.from(
    { length: STARTS },
    (_, index) => WINDOW.from + (WINDOW.length * (index + draws.getUint16(2 * index) / 2 ** 16)) / STARTS,
  );
}

function upToFirstBlock(key: string, title: string, type: CardType, { commands }: ReaderProfile): ReaderScenario {
  return session(key, title, cardOf(type, type === 'B' ? { wokenBy: { afi: 0 } } : {}), [commands[0]], [[I(0), I(0)]]);
}

const keyOf = (index: number): string => `start-${index + 1}`;

/** NaN if the reader sent none. */
function firstBlockIn({ frames }: Trace): number {
  return Number(nameFrames(frames).find(({ name, direction }) => name === 'I-block' && direction === 'pcd')?.start);
}

function spreadFigure(times: readonly number[], mean: JudgedMeasurement | undefined): Figure[] {
  if (mean?.mean === undefined) return [];
  const most = mean.limit?.max ?? 0;
  const across = [0, STARTS + 1];
  return [
    {
      title: 'Time to detection, by start',
      x: { label: 'Start', unit: 'count', range: [0, STARTS + 1] },
      y: { label: 'Time', unit: 's', range: [0, 1.15 * Math.max(most, ...times)] },
      series: [
        { name: 'Single starts', style: 'points', x: times.map((_, index) => index + 1), y: [...times] },
        { name: 'Limit of the average', style: 'limit', x: across, y: [most, most] },
      ],
      levels: [{ label: 'Average', y: mean.mean }],
    },
  ];
}

/** The starts follow from a seed in the evidence, so that `measure` can lay the tables out again. */
function detection(type: CardType, reader: ReaderProfile): Procedure {
  const about = { key: `detection-${type}`, label: `Type ${type}` };
  function seeded(seed: string): Procedure {
    return emulating({
      ...about,
      scenarios: startsOf(seed).map((start, index) => {
        const scenario = upToFirstBlock(keyOf(index), `Start ${index + 1}`, type, reader);
        return { ...scenario, steps: [deafFor(start), ...scenario.steps] };
      }),
    });
  }
  return {
    ...about,
    async gather(bench, signal): Promise<EvidenceSet> {
      const hex = toHex(randomBytes(2 * STARTS));
      const traces = await seeded(hex).gather(bench, signal);
      return { ...traces, seed: { kind: 'data', origin: Object.values(traces)[0]!.origin, hex } };
    },
    measure(evidence) {
      const seed = evidenceOf(evidence, 'seed', 'data').hex;
      const { measurements, problems } = seeded(seed).measure(evidence);
      const traces = startsOf(seed).map((start, index) => ({
        start,
        trace: evidenceOf(evidence, keyOf(index), 'trace'),
      }));
      const times = traces.map(({ start, trace }) => firstBlockIn(trace) - start);
      const value = times.reduce((sum, time) => sum + time) / times.length;
      const doubt = Number.isNaN(value) ? 'the reader did not always get as far as an I-block' : undefined;
      return {
        measurements: [
          { ...MEAN_DETECTION, instances: [{ value, doubt, resolution: traces[0]!.trace.resolution }] },
          { ...LONGEST_DETECTION, use: 'information', instances: [{ value: Math.max(...times), doubt }] },
          ...measurements,
        ],
        problems,
        figures: (judged) =>
          spreadFigure(
            times,
            judged.find(({ name }) => name === MEAN_DETECTION.name),
          ),
      };
    },
  };
}

export function detectionTime(type: CardType): PlacedTest {
  return {
    title: `Type ${type} detection time`,
    description: `A Type ${type} card that asks for no start-up guard time begins to answer at a random moment${type === 'B' ? ', to requests with AFI 00 and without the extended ATQB' : ''}. The time from then to the start of the reader’s first I-block, averaged over ${STARTS} starts, must be less than t_detect.`,
    basis: 'standard',
    needs: [...EMULATION, { role: 'cardEmulator', ability: EMULATOR_ABILITIES.lateStart }],
    faults: type === 'A' ? ['slow-polling'] : ['slow-polling', 'own-afi'],
    procedures: (reader, { picc }) => [{ ...detection(type, reader), setup: tunedTo(CARRIER_TUNING_HZ, picc) }],
  };
}

function requestsWithAfi00({ frames, trace }: Played): Instance {
  const requests = frames.filter((frame) => frame.type === 'B' && isRequest(frame));
  const value = requests.filter((frame) => messageIn(frame).afi === 0).length;
  const isBlank = trace.origin === 'imported' ? requests.length === 0 : frames.length === 0;
  return { value, doubt: value > 0 ? undefined : isBlank ? 'the trace holds no Type B request' : trace.doubt };
}

export const afi: ReaderTest = {
  title: 'AFI value sent by the PCD',
  description: 'At least one REQB or WUPB of the reader’s polling sequence must have the AFI 00.',
  basis: 'standard',
  needs: EMULATION,
  faults: ['own-afi', 'polls-type-a-only'],
  procedures: (reader) => [
    emulating({
      key: 'afi',
      label: 'Polling for Type B',
      scenarios: [
        {
          ...upToFirstBlock('afi', 'Card that answers AFI 00 only', 'B', reader),
          standIn: 'the reader’s whole polling sequence',
        },
      ],
      measure: (played) => [{ ...AFI_00, instances: played.map(requestsWithAfi00) }],
    }),
  ],
};
