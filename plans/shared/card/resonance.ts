import { pick } from '../../../core/analysis/quantities.ts';
import { analyseSweep, resonanceFigure } from '../../../core/analysis/resonance.ts';
import { evidenceOf } from '../../../core/evidence.ts';
import type { CardProcedure } from './card-test.ts';

export const ON_THE_COIL = 'on the network analyser’s coil, at 10 mm';

/** Its limit refers to the declared range as `lowest` and `highest`. */
export function resonance(lowest: number, highest: number): CardProcedure {
  return {
    key: 'resonance',
    label: 'Resonance frequency',
    needs: [{ role: 'networkAnalyser' }],
    // Wide enough to find a card that is well outside its range.
    gather: async ({ networkAnalyser }, signal) => ({
      sweep: await networkAnalyser.sweep({ startHz: 0.6 * lowest, stopHz: 1.5 * highest }, signal),
    }),
    measure(evidence) {
      const { frequencyHz, s11Real, s11Imaginary, referenceOhms } = evidenceOf(evidence, 'sweep', 'sweep');
      const sweep = {
        frequencyHz: Float64Array.from(frequencyHz),
        s11Real: Float64Array.from(s11Real),
        s11Imaginary: Float64Array.from(s11Imaginary),
        referenceOhms,
      };
      const analysis = analyseSweep(sweep);
      const [peak] = pick(analysis, ['picc.resonance']);
      return {
        measurements: [
          { ...peak!, instances: peak!.instances.map((instance) => ({ ...instance, context: { lowest, highest } })) },
          ...analysis.measurements.filter(({ name }) => name === 'picc.q'),
        ],
        problems: analysis.problems,
        figures: () => [resonanceFigure(sweep)],
      };
    },
  };
}
