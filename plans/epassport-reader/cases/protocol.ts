// M.5 and M.6: the base tests of any reader, at room temperature and one place in the volume.
import type { TestCase } from '../../../core/plan/plan.ts';
import { AMD_7, ICAO_PART_4 } from '../../limit-sets/standards.ts';
import { bitRateB, cidHandling, frameSizeB, pps, ratsAndAts } from '../../shared/reader/activation.ts';
import { collisions } from '../../shared/reader/collisions.ts';
import { errorRecovery, waitingTimeExtension } from '../../shared/reader/data-exchange.ts';
import { bitBoundaries, extraGuardTime, sofAndEof } from '../../shared/reader/framing.ts';
import { type ReaderSetting, type ReaderTest, readerCase } from '../../shared/reader/reader-test.ts';
import * as timing from '../../shared/reader/timing.ts';
import { ROOM_TEMPERATURE } from '../../shared/temperatures.ts';
import type { ReaderDeclarations } from '../ics.ts';
import { BASE_EGT } from '../limits.ts';
import { middleOf } from '../positions.ts';
import { COMMANDS_USED, profileOf } from '../profile.ts';

const SETTING: ReaderSetting<ReaderDeclarations> = {
  profileOf,
  pointsOf: (ics) =>
    ics.samples.map(({ id }) => ({ sample: id, temperature: ROOM_TEMPERATURE, position: middleOf(ics) })),
  needs: [{ role: 'chamber' }, { role: 'positioner' }],
};

/** Table M.16 is stricter than ISO/IEC 14443-3, whose verdict is shown beside it. */
const guardTimeOfAtLeastOneEtu: ReaderTest = {
  ...extraGuardTime,
  faults: [...extraGuardTime.faults, 'short-egt'],
  procedures: (reader) =>
    extraGuardTime.procedures(reader).map((procedure) => ({
      ...procedure,
      measure(evidence) {
        const findings = procedure.measure(evidence);
        const base = findings.measurements.map((egt) => ({ ...egt, ...BASE_EGT, use: 'information' as const }));
        return { ...findings, measurements: [...findings.measurements, ...base] };
      },
    })),
};

const TESTS: readonly (readonly [annexM: string, icao: string, ReaderTest])[] = [
  ['M.5.1.1', '4.1.1', timing.frameDelayToReader],
  ['M.5.1.2', '4.1.2', timing.frameDelayToCard],
  ['M.5.2', '4.2', timing.requestGuardTime],
  ['M.5.3', '4.3', bitBoundaries],
  ['M.5.4', '4.4', sofAndEof],
  ['M.5.5', '4.5', guardTimeOfAtLeastOneEtu],
  ['M.5.6', '4.6', timing.timingBeforeCardFrame],
  ['M.5.7', '4.7', timing.timingBeforeReaderFrame],
  ['M.6.1.1', '5.1.1', collisions],
  ['M.6.1.2', '5.1.2', ratsAndAts],
  ['M.6.1.3', '5.1.3', pps],
  ['M.6.1.4', '5.1.4', cidHandling('A')],
  ['M.6.2.1', '5.2.1', frameSizeB],
  ['M.6.2.2', '5.2.2', bitRateB],
  ['M.6.2.3', '5.2.3', cidHandling('B')],
  ['M.6.3', '5.3', timing.pollingLoop],
  ['M.6.4.1', '5.4.1', errorRecovery],
  ['M.6.4.2', '5.4.2', waitingTimeExtension],
];

export const PROTOCOL_CASES: readonly TestCase<ReaderDeclarations>[] = TESTS.map(([id, icao, test]) => {
  const description = id.startsWith('M.6') ? `${test.description} ${COMMANDS_USED}` : test.description;
  return readerCase({ ...test, description }, { id, clauses: [`${AMD_7}, ${id}`, `${ICAO_PART_4}, ${icao}`] }, SETTING);
});
