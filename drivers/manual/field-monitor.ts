// In place of a field monitor, the operator records the field with an oscilloscope or a software radio.
import type { FieldTrace } from '../../core/analysis/field-record.ts';
import type { Operator } from '../../core/bench/operator.ts';
import type { FieldMonitor } from '../../core/bench/roles.ts';
import { InputError } from '../../core/errors.ts';
import type { Trace } from '../../core/evidence.ts';

export type FieldLoader = (path: string, channel: string | undefined, signal: AbortSignal) => Promise<FieldTrace>;

export function importingMonitor(operator: Operator, load: FieldLoader): FieldMonitor {
  return {
    record: ({ seconds, frames }, signal) =>
      operator.ask(
        {
          instruction: 'Record the sample’s own field, and import the file.',
          detail: `It must span eleven switchings on, without a gap: ${seconds} s at most are needed. ${frames ? 'Its commands must show too, so record the envelope or IQ at 2.5 MS/s or more.' : 'An envelope at 10 kS/s will do.'}`,
          input: { kind: 'file', label: 'Recording of the field' },
        },
        async ({ file, text }): Promise<Trace> => {
          if (!file) throw new InputError('Choose the file that the recorder saved.');
          const trace = await load(file.path, text || undefined, signal);
          if (frames && trace.field.blind) throw new InputError(`The commands cannot be read: ${trace.field.blind}.`);
          return { kind: 'trace', origin: 'imported', fileName: file.name, ...trace };
        },
        signal,
      ),
  };
}
