// 8.3.2.1 and 8.3.2.2: the device left to itself, and after it has lost a card.
import { EMULATOR_ABILITIES } from '../../../core/bench/roles.ts';
import { evidenceOf, type FieldRecord, type Trace } from '../../../core/evidence.ts';
import { CARD_TYPES, type CardType } from '../../../core/iso14443/constants.ts';
import type { NamedFrame } from '../../../core/iso14443/frame.ts';
import { isRequest, nameFrames } from '../../../core/iso14443/naming.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Procedure, Step } from '../../../core/plan/plan.ts';
import type { Scenario } from '../../../core/scenario/scenario.ts';
import { counted } from '../../../core/units.ts';
import { activation, cardOf, deafFor, selection } from '../../shared/reader/card.ts';
import { STEP_TIMEOUT } from '../../shared/reader/reader-test.ts';
import { type Played, scenarioProcedure } from '../../shared/scenario-procedure.ts';
import { ROOM_TEMPERATURE } from '../../shared/temperatures.ts';
import { type Cycle, cyclesIn, fieldIn, timeLine } from '../cycles.ts';
import { type PxdCase, type PxdIcs, positionsOf, unlessAlternating } from '../ics.ts';
import { amd6 } from './modes.ts';

export const ALTERNATION = {
  cycle: { name: 'pxd.cycle', label: 'Cycle', unit: 's' },
  excess: { name: 'pxd.piccModeExcess', label: 'PICC Mode less PCD Mode', unit: 's' },
  spread: { name: 'pxd.piccModeSpread', label: 'Longest less shortest PICC Mode', unit: 's' },
  requestsA: { name: 'pxd.requestsA', label: 'Type A requests in a cycle', unit: 'count' },
  requestsB: { name: 'pxd.requestsB', label: 'Type B requests in a cycle', unit: 'count' },
  plainA: { name: 'pxd.plainFieldA', label: 'Plain field before Type A', unit: 's' },
  plainB: { name: 'pxd.plainFieldB', label: 'Plain field before Type B', unit: 's' },
  resumed: { name: 'pxd.cyclesAfterCard', label: 'Cycles after the card fell silent', unit: 'count' },
  firstMode: { name: 'pxd.firstPiccModeExcess', label: 'First PICC Mode less the next PCD Mode', unit: 's' },
} as const;

const LEAST_CYCLES = 10;
/** No PCD Mode that polls is shorter. Such bursts are more likely a card's answers, seen by a probe close to it. */
const LEAST_PCD_MODE = 5e-3;
const BURSTS =
  'The field is on for less than 5 ms at times. Check that the probe sees the sample’s field, and no card.';
/** Ten cycles of the longest that is allowed, wherever the watch begins. */
const WATCH_SECONDS = 12;
const ALONE = 'in automatic mode alternation, away from any reader or card';
const HANDLING = [{ role: 'chamber' }, { role: 'positioner' }] as const;

function onEachSample({ samples }: PxdIcs, steps: readonly Omit<Step, 'sample'>[]): Step[] {
  return samples.flatMap(({ id }) =>
    steps.map((step) => ({ station: ALONE, ...step, sample: id, temperature: ROOM_TEMPERATURE })),
  );
}

/** Too few cycles rule out a pass. What those few show against the device still counts. */
function watching(
  frames: boolean,
  measure: (cycles: Cycle[], trace: Trace, field: FieldRecord) => Measurement[],
): Procedure {
  return {
    key: 'watch',
    label: 'Ten cycles or more',
    gather: async ({ fieldMonitor }, signal) => ({
      watch: {
        ...(await fieldMonitor.record({ seconds: WATCH_SECONDS, frames }, signal)),
        title: 'Automatic mode alternation',
      },
    }),
    measure(evidence) {
      const trace = evidenceOf(evidence, 'watch', 'trace');
      const field = fieldIn(trace);
      const cycles = cyclesIn(field);
      const measurements = measure(cycles, trace, field).map((each) => ({
        ...each,
        instances: each.instances.map((instance) => ({ ...instance, doubt: trace.doubt ?? instance.doubt })),
      }));
      const shortfall = `The record holds ${counted(cycles.length, 'whole cycle')}, and ${LEAST_CYCLES} are needed.`;
      return {
        measurements,
        problems: [
          ...(cycles.length < LEAST_CYCLES ? [shortfall] : []),
          ...(cycles.some(({ start, turn }) => turn - start < LEAST_PCD_MODE) ? [BURSTS] : []),
        ],
        figures: (judged) => [timeLine(field, judged)],
      };
    },
  };
}

function cycleTimes(cycles: readonly Cycle[], _: Trace, { resolution }: FieldRecord): Measurement[] {
  const piccModes = cycles.map(({ turn, end }) => end - turn);
  const doubt = cycles.length < LEAST_CYCLES ? 'the record holds too few cycles' : undefined;
  // Each switching may be off by the resolution, and the turn counts twice in a difference.
  const spread = { value: Math.max(...piccModes) - Math.min(...piccModes), resolution: 4 * resolution, doubt };
  return [
    {
      ...ALTERNATION.cycle,
      instances: cycles.map(({ start, end }) => ({ value: end - start, start, end, resolution: 2 * resolution })),
    },
    {
      ...ALTERNATION.excess,
      instances: cycles.map(({ start, turn, end }) => ({
        value: end - turn - (turn - start),
        resolution: 4 * resolution,
      })),
    },
    { ...ALTERNATION.spread, instances: [spread] },
  ];
}

export const alternationCycle: PxdCase = {
  id: '8.3.2.1',
  title: 'PCD Mode and PICC Mode alternation cycle',
  description:
    'Over ten or more cycles, none may last longer than t_cyc, PICC Mode must outlast PCD Mode in each, and the longest and the shortest PICC Mode must differ by at least t_diff. A device may miss the last by chance: the step may then be repeated, and both attempts are reported.',
  clauses: [amd6('8.3.2.1')],
  basis: 'standard',
  needs: [...HANDLING, { role: 'fieldMonitor' }],
  faults: ['long-cycle', 'short-picc-mode', 'steady-cycle'],
  notApplicable: unlessAlternating,
  steps: (ics) => onEachSample(ics, [watching(false, cycleTimes)]),
};

function pollingIn(type: CardType, cycles: readonly Cycle[], trace: Trace, field: FieldRecord): Measurement[] {
  const frames = nameFrames(trace.frames);
  const unread = [...(field.undecoded ?? []), ...frames.filter(({ crcOk, damage }) => crcOk === false || damage)];
  const modulations = [...frames, ...unread];
  const resolution = field.resolution + (trace.resolution ?? 0);
  const perCycle = cycles.map(({ start, turn }) => {
    const isWithin = (each: { start: number }): boolean => each.start >= start && each.start < turn;
    const plainBefore = (request: NamedFrame): Instance => {
      const ends = modulations.filter((each) => each.start < request.start).map(({ end }) => end);
      const from = Math.max(start, ...ends);
      return { value: request.start - from, start: from, end: request.start, resolution };
    };
    const requests = frames.filter(
      (each) => isWithin(each) && each.type === type && isRequest(each) && !unread.includes(each),
    );
    const longest = requests
      .map(plainBefore)
      .sort((a, b) => b.value - a.value)
      .slice(0, 1);
    const mayBeMissed = requests.length === 0 && unread.some(isWithin);
    const doubt = field.blind ?? (mayBeMissed ? 'some modulation in that cycle could not be decoded' : undefined);
    return { count: { value: requests.length, doubt }, longest };
  });
  return [
    { ...ALTERNATION[`requests${type}`], instances: perCycle.map(({ count }) => count) },
    { ...ALTERNATION[`plain${type}`], instances: perCycle.flatMap(({ longest }) => longest) },
  ];
}

export const pollingInEachCycle: PxdCase = {
  id: '8.3.2.2.1',
  title: 'Polling in PCD Mode',
  description:
    'In each of ten or more cycles, the device must send a Type A and a Type B request. At least one of each must follow more than 5 ms of unmodulated field.',
  clauses: [amd6('8.3.2.2.1')],
  basis: 'standard',
  needs: [...HANDLING, { role: 'fieldMonitor' }],
  faults: ['hasty-polling', 'polls-type-a-only'],
  notApplicable: unlessAlternating,
  steps: (ics) =>
    onEachSample(ics, [watching(true, (...seen) => CARD_TYPES.flatMap((type) => pollingIn(type, ...seen)))]),
};

/** A field that is off for less time than it is then on has only been reset: that is no PICC Mode. */
function resumption({ trace, frames }: Played): Measurement[] {
  const field = fieldIn(trace);
  const lastAnswer = frames.findLast(({ direction }) => direction === 'picc');
  if (!lastAnswer) return [{ ...ALTERNATION.resumed, instances: [] }];
  const cycles = cyclesIn(field).filter(({ start }) => start > lastAnswer.end);
  const [next] = cycles;
  const start = field.on.findLast((each) => each.start <= lastAnswer.end)?.end;
  const first = next &&
    start !== undefined && {
      value: next.start - start - (next.turn - next.start),
      start,
      end: next.start,
      resolution: 4 * field.resolution,
    };
  const isCutShort = !next && field.end - lastAnswer.end < STEP_TIMEOUT;
  return [
    {
      ...ALTERNATION.resumed,
      instances: [{ value: cycles.length, doubt: isCutShort ? 'the watch ended too soon' : undefined }],
    },
    { ...ALTERNATION.firstMode, instances: first ? [first] : [] },
  ];
}

function losingCard(type: CardType): Procedure {
  const title = `Type ${type} card that falls silent once it is active`;
  // ACTIVE is enough for Type A, and a device need not go beyond it.
  const opening = (type === 'A' ? selection : activation)(cardOf(type));
  const scenario: Scenario = {
    key: 'lost',
    title,
    timeout: STEP_TIMEOUT,
    watchField: true,
    // One second more, so that the watch surely outlasts the time allowed.
    steps: [
      ...opening.map((step) => ({ ...step, premise: 'the device has to activate the card' })),
      deafFor(STEP_TIMEOUT + 1),
    ],
  };
  const procedure = scenarioProcedure({
    key: type,
    label: `Type ${type}`,
    device: 'pcd',
    scenarios: [scenario],
    async play({ cardEmulator }, table, signal) {
      await cardEmulator.arm(table, signal);
      return cardEmulator.collect(signal);
    },
    measure: (played) => played.flatMap(resumption),
  });
  return {
    ...procedure,
    measure: (evidence) => ({
      ...procedure.measure(evidence),
      figures: (judged) => [timeLine(fieldIn(evidenceOf(evidence, scenario.key, 'trace')), judged)],
    }),
  };
}

export const endOfPcdMode: PxdCase = {
  id: '8.3.2.2.2',
  title: 'End of PCD Mode',
  description:
    'A card of each type lets itself be activated, and then answers nothing. After any error handling, the device must alternate again, with PICC Mode first.',
  clauses: [amd6('8.3.2.2.2')],
  basis: 'standard',
  needs: [...HANDLING, { role: 'cardEmulator', ability: EMULATOR_ABILITIES.watchField }],
  faults: ['stays-in-pcd-mode', 'restarts-in-pcd-mode'],
  notApplicable: unlessAlternating,
  steps: (ics) =>
    onEachSample(
      ics,
      CARD_TYPES.map((type) => ({
        ...losingCard(type),
        station: 'on the bench, in automatic mode alternation',
        position: positionsOf(ics)[0],
      })),
    ),
};
