// Whether the card works under a given waveform. The waveform is proved first, on the calibration coil.
import { analyseWaveform } from '../../../core/analysis/analyse-waveform.ts';
import { worstEdgeFigures } from '../../../core/analysis/edge-figure.ts';
import { LEAST_CARRIER_RATE_HZ } from '../../../core/analysis/envelope-of.ts';
import { pick, QUANTITIES, type Quantity } from '../../../core/analysis/quantities.ts';
import { evidenceOf } from '../../../core/evidence.ts';
import type { Figure } from '../../../core/figure.ts';
import { etuOf } from '../../../core/iso14443/constants.ts';
import { type BitRates, explainRates } from '../../../core/iso14443/parameters.ts';
import type { Modulation } from '../../../core/iso14443/test-signal.ts';
import { durationOf } from '../../../core/iso14443/transmission.ts';
import type { Measurement } from '../../../core/judging/measurement.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { activate } from './activation.ts';
import type { CardProcedure, CardUnderTest } from './card-test.ts';
import { cardProcedure, orderFor, preceded, type Run } from './procedure.ts';

/** No command of any card. */
const PATTERN = '4B';
/** Seconds. At 106 kbit/s the frame's beginning has edges enough. */
const LONGEST_RECORD = { A: 170e-6, B: 320e-6 };

export const stimulusName = (quantity: Quantity): string => quantity.replace('pcd.', 'stimulus.');

function nominalValuesOf(modulation: Modulation): [Quantity, number][] {
  if (modulation.type === 'B') {
    return [
      ['pcd.m', modulation.index],
      ['pcd.tf', modulation.edge],
      ['pcd.tr', modulation.edge],
      ['pcd.hf', 0],
      ['pcd.hr', 0],
    ];
  }
  const { t1, t2, t3, t4, residual } = modulation;
  return [
    ['pcd.t1', t1],
    ['pcd.t2', t2],
    ['pcd.t3', t3],
    ...(t4 ? [['pcd.t4', t4] as [Quantity, number]] : []),
    ['pcd.a', residual],
    ['pcd.overshoot', 0],
  ];
}

export function waveformProof(modulation: Modulation): Pick<Procedure, 'gather' | 'measure'> {
  const { type, bitRate } = modulation;
  const order = orderFor({ name: 'Proprietary', type, bitRate, hex: PATTERN }, [modulation]);
  return {
    async gather({ cardTester, scope }, signal) {
      await cardTester.keepSending(order, signal);
      const subject = `the tester’s Type ${type} frame at ${bitRate} kbit/s on the calibration coil`;
      const minSampleRateHz = (bitRate > 212 ? 2 : 1) * LEAST_CARRIER_RATE_HZ;
      const duration = Math.min(LONGEST_RECORD[type], durationOf(order) + 4 * etuOf(bitRate));
      return {
        waveform: await scope.capture({ subject, probe: 'calibration-coil', minSampleRateHz, duration }, signal),
      };
    },
    measure(evidence) {
      const analysis = analyseWaveform(evidenceOf(evidence, 'waveform', 'capture').waveform);
      const measurements = nominalValuesOf(modulation).map(([quantity, nominal]): Measurement => {
        const found = pick(analysis, [quantity], ({ context }) => context?.bitRate === bitRate)[0]!.instances;
        const instances = found.map((instance) => ({ ...instance, context: { nominal } }));
        return { ...QUANTITIES[quantity], name: stimulusName(quantity), use: 'condition', instances };
      });
      // A stimulus is not held to a reader's limits, so its spans bear no verdict.
      const figures = (): Figure[] =>
        worstEdgeFigures(analysis, [], []).map((figure) => ({
          ...figure,
          title: `Stimulus: ${figure.title}`,
          spans: figure.spans?.map(({ verdict: _, ...span }) => span),
        }));
      return { measurements, problems: analysis.problems, figures };
    },
  };
}

export interface Reception {
  /** Tells it from the other waveforms and field strengths of its case. */
  name: string;
  rates: BitRates;
  modulation: Modulation;
  /** For the activation, where `modulation` is of a higher bit rate. */
  baseModulation: Modulation;
  repeats: number;
}

/** Activation and TEST_COMMAND_SEQUENCE1, several times over, each from a fresh field. */
export function repeatedSequence(
  card: CardUnderTest,
  { name, rates, repeats }: Pick<Reception, 'name' | 'rates' | 'repeats'>,
  modulations?: readonly Modulation[],
): CardProcedure {
  const runs = Array.from(
    { length: repeats },
    (_, index): Run => ({
      title: `Run ${index + 1}`,
      *script(terminal, entropy) {
        yield* (yield* activate(terminal, { rates })).converse(card.commands.sequence(entropy));
      },
    }),
  );
  return cardProcedure(card, {
    key: `${rates.pcd}-${rates.picc}-${name}`,
    label: `${explainRates(rates).replace(' both ways', '')}, ${name}`,
    runs,
    bitRates: [rates.pcd, rates.picc],
    modulations,
  });
}

/** The same, with the waveform shaped and proved. */
export function transactions(card: CardUnderTest, reception: Reception): CardProcedure {
  const { modulation, baseModulation } = reception;
  return preceded(waveformProof(modulation), repeatedSequence(card, reception, [modulation, baseModulation]));
}
