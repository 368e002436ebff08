// The shape of a reader's modulation, measured in a capture (ISO/IEC 14443-2, 8.1 and 9.1).
import { analyseWaveform } from '../../../core/analysis/analyse-waveform.ts';
import { worstEdgeFigures } from '../../../core/analysis/edge-figure.ts';
import { LEAST_CARRIER_RATE_HZ } from '../../../core/analysis/envelope-of.ts';
import { pick, type Quantity } from '../../../core/analysis/quantities.ts';
import { evidenceOf } from '../../../core/evidence.ts';
import { type BitRate, type CardType, etuOf } from '../../../core/iso14443/constants.ts';
import type { Procedure } from '../../../core/plan/plan.ts';

/** Enough for a REQA, or for the SOF and first characters of Type B. */
const RECORDED_ETU = { A: 12, B: 36 };

function quantitiesOf(type: CardType, bitRate: BitRate): Quantity[] {
  if (type === 'B') return ['pcd.m', 'pcd.tf', 'pcd.tr', 'pcd.hf', 'pcd.hr', 'pcd.reversals'];
  return bitRate === 106
    ? ['pcd.t1', 'pcd.t2', 'pcd.t3', 'pcd.t4', 'pcd.a', 'pcd.overshoot', 'pcd.undershoot', 'pcd.rebound']
    : ['pcd.t1', 'pcd.t2', 'pcd.t3', 'pcd.a', 'pcd.overshoot'];
}

/** `more` are the quantities that a later edition bounds too. */
export function waveformAt(type: CardType, bitRate: BitRate, more: readonly Quantity[] = []): Procedure {
  const subject = `a Type ${type} command at ${bitRate} kbit/s`;
  return {
    key: `${type}-${bitRate}`,
    label: `Type ${type}, ${bitRate} kbit/s`,
    async gather({ hostLink, scope }, signal) {
      await hostLink.sendCommands({ type, bitRate }, signal);
      const duration = RECORDED_ETU[type] * etuOf(bitRate);
      return { waveform: await scope.capture({ subject, minSampleRateHz: LEAST_CARRIER_RATE_HZ, duration }, signal) };
    },
    measure(evidence) {
      const analysis = analyseWaveform(evidenceOf(evidence, 'waveform', 'capture').waveform);
      const edges = analysis.edges.filter(
        (edge) => edge.bitRate === bitRate && (edge.kind === 'pause') === (type === 'A'),
      );
      const isWrongRecord = edges.length === 0 && analysis.problems.length === 0;
      return {
        measurements: pick(
          analysis,
          [...quantitiesOf(type, bitRate), ...more],
          ({ context }) => context?.bitRate === bitRate,
        ),
        problems: isWrongRecord ? [`The record does not show ${subject}.`] : analysis.problems,
        figures: (judged, limits) => worstEdgeFigures({ ...analysis, edges }, judged, limits),
      };
    },
  };
}
