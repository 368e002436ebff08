// The roles of a card bench that a person can play. Nobody sends frames or APDUs by hand.
import type { Players } from '../../core/bench/bench.ts';
import type { FieldGenerator } from '../../core/bench/card-roles.ts';
import type { Operator } from '../../core/bench/operator.ts';
import { InputError } from '../../core/errors.ts';
import type { Reading, SweepRecord } from '../../core/evidence.ts';
import type { Sweep } from '../../core/signal/sweep.ts';
import { counted, formatValue } from '../../core/units.ts';
import { confirm, typedReading } from './prompts.ts';

export type SweepLoader = (path: string, signal: AbortSignal) => Promise<Sweep>;

/** A sweep stands in its attempt's row. */
const MAX_SWEEP_POINTS = 20_001;

function promptedGenerator(operator: Operator): FieldGenerator {
  return {
    setLevel: (nominalAPerM, signal) =>
      confirm(
        operator,
        {
          instruction: `Switch the field on, and set the generator to ${formatValue(nominalAPerM, 'A/m')} on its own scale.`,
        },
        signal,
      ),
    async expose({ count, offSeconds, onSeconds }, signal) {
      const seconds = count * (offSeconds + onSeconds);
      const pattern =
        offSeconds > 0
          ? `${counted(count, 'cycle')} of ${offSeconds} s off and ${onSeconds} s on`
          : `${seconds} s with the field on`;
      await confirm(
        operator,
        { instruction: `Start the exposure: ${pattern}.`, detail: 'The clock starts when you confirm.' },
        signal,
      );
      const start = performance.now();
      const end = new Date(Date.now() + 1000 * seconds).toLocaleTimeString('en-GB');
      return operator.ask(
        { instruction: `Keep it going until ${end}, then switch the field off.`, detail: `That is ${pattern}.` },
        (): Reading => {
          const value = (performance.now() - start) / 1000;
          if (value < seconds)
            throw new InputError(`Too soon: keep it going for another ${Math.ceil(seconds - value)} s.`);
          return { kind: 'reading', origin: 'typed', value, unit: 's' };
        },
        signal,
      );
    },
  };
}

export function cardBenchPlayers(operator: Operator, loadSweep: SweepLoader): Players {
  return {
    fieldGenerator: { device: promptedGenerator(operator) },
    networkAnalyser: {
      device: {
        sweep: ({ startHz, stopHz }, signal) =>
          operator.ask(
            {
              instruction: `Sweep S11 from ${formatValue(startHz, 'Hz')} to ${formatValue(stopHz, 'Hz')} and import the file.`,
              detail: 'Calibrate at the coil’s connector, and keep the power below that at which the chip starts.',
              input: { kind: 'file', label: 'Touchstone file' },
            },
            async ({ file }): Promise<SweepRecord> => {
              if (!file) throw new InputError('Choose the file that the analyser saved.');
              const { frequencyHz, s11Real, s11Imaginary, referenceOhms } = await loadSweep(file.path, signal);
              if (frequencyHz.length > MAX_SWEEP_POINTS)
                throw new InputError(`A step takes a sweep of at most ${counted(MAX_SWEEP_POINTS, 'point')}.`);
              const points = { frequencyHz: [...frequencyHz], s11Real: [...s11Real], s11Imaginary: [...s11Imaginary] };
              return { kind: 'sweep', origin: 'imported', ...points, referenceOhms, fileName: file.name };
            },
            signal,
          ),
      },
    },
    esdSimulator: {
      device: {
        async discharge({ volts, place, drawing }, signal) {
          const instruction = `Discharge ${volts > 0 ? '+' : ''}${formatValue(volts, 'V')} on ${place}.`;
          await confirm(
            operator,
            { instruction, detail: 'Use the human body model, and leave at least 10 s between pulses.', drawing },
            signal,
          );
          return { kind: 'observation', origin: 'typed', text: place };
        },
      },
    },
    gauge: {
      device: {
        measure: ({ label, drawing }, signal) =>
          typedReading(
            operator,
            { instruction: `Measure the antenna’s ${label.toLowerCase()}.`, drawing },
            { label, unit: 'mm', plausible: [0, 200] },
            signal,
          ),
      },
    },
  };
}
