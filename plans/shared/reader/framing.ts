// The framing of a reader's Type B commands, measured in a capture (ISO/IEC 14443-3, 7.1).
import { analyseWaveform } from '../../../core/analysis/analyse-waveform.ts';
import { LEAST_CARRIER_RATE_HZ } from '../../../core/analysis/envelope-of.ts';
import { pick, type Quantity } from '../../../core/analysis/quantities.ts';
import { evidenceOf } from '../../../core/evidence.ts';
import { type BitRate, etuOf } from '../../../core/iso14443/constants.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import type { ReaderTest } from './reader-test.ts';

/** Enough for a REQB with the longest framing and a little more. */
const RECORDED_ETU = 125;

function framingAt(bitRate: BitRate, quantities: readonly Quantity[]): Procedure {
  const subject = `a whole Type B command at ${bitRate} kbit/s`;
  return {
    key: `B-${bitRate}`,
    label: `Type B at ${bitRate} kbit/s`,
    async gather({ hostLink, scope }, signal) {
      await hostLink.sendCommands({ type: 'B', bitRate }, signal);
      const duration = RECORDED_ETU * etuOf(bitRate);
      return { waveform: await scope.capture({ subject, minSampleRateHz: LEAST_CARRIER_RATE_HZ, duration }, signal) };
    },
    measure(evidence) {
      const analysis = analyseWaveform(evidenceOf(evidence, 'waveform', 'capture').waveform);
      const isShown = analysis.frames.some(
        (frame) =>
          frame.direction === 'pcd' && frame.type === 'B' && frame.bitRate === bitRate && frame.crcOk && !frame.damage,
      );
      return {
        measurements: pick(analysis, quantities, ({ context }) => context?.bitRate === bitRate),
        problems:
          isShown || analysis.problems.length > 0 ? analysis.problems : [`The record does not show ${subject}.`],
      };
    },
  };
}

function framingTest(test: Pick<ReaderTest, 'title' | 'description' | 'faults'>, quantities: Quantity[]): ReaderTest {
  return {
    ...test,
    basis: 'standard',
    needs: [{ role: 'hostLink' }, { role: 'scope' }],
    procedures: ({ bitRates }) => bitRates.map((bitRate) => framingAt(bitRate, quantities)),
  };
}

export const bitBoundaries: ReaderTest = framingTest(
  {
    title: 'Bit boundaries',
    description:
      'At each bit rate, every edge within a Type B character must lie close to a whole number of etu from its start bit.',
    faults: ['late-rising-edges'],
  },
  ['pcd.bitBoundary'],
);

export const sofAndEof: ReaderTest = framingTest(
  {
    title: 'Start of frame and end of frame',
    description:
      'At each bit rate, the low and the high part of the SOF and the EOF of a Type B command must have their lengths.',
    faults: ['long-sof', 'short-sof-high', 'long-eof'],
  },
  ['pcd.sofLow', 'pcd.sofHigh', 'pcd.eof'],
);

export const extraGuardTime: ReaderTest = framingTest(
  {
    title: 'Extra guard time',
    description:
      'At each bit rate, the time between any two characters of a Type B command must lie within its limits.',
    faults: ['long-egt'],
  },
  ['pcd.egt'],
);
