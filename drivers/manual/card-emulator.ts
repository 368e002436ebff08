// In place of a card emulator, the operator records the exchange with other means and imports it.
import type { Operator, Prompt } from '../../core/bench/operator.ts';
import type { CardEmulator } from '../../core/bench/roles.ts';
import { InputError, InstrumentError } from '../../core/errors.ts';
import type { Trace } from '../../core/evidence.ts';
import { scenarioInWords } from '../../core/iso14443/scenario-words.ts';
import type { Scenario } from '../../core/scenario/scenario.ts';

export type ImportedFrames = Pick<Trace, 'frames' | 'sniffed' | 'resolution' | 'doubt'>;
export type TraceLoader = (path: string, channel: string | undefined, signal: AbortSignal) => Promise<ImportedFrames>;

function promptFor(scenario: Scenario): Prompt {
  const input = { kind: 'file', label: 'Sniffed trace or capture' } as const;
  if (scenario.standIn) return { instruction: `Record ${scenario.standIn}, and import the file.`, input };
  return {
    instruction: `Record the scenario “${scenario.title}”, and import the file.`,
    detail: `The card has to answer so: ${scenarioInWords(scenario).join('; ')}.`,
    input,
  };
}

export function importingEmulator(operator: Operator, loadTrace: TraceLoader): CardEmulator {
  let armed: Scenario | undefined;
  return {
    async arm(scenario) {
      armed = scenario;
    },
    async collect(signal) {
      if (!armed) throw new InstrumentError('The card emulator has no scenario.');
      return operator.ask(
        promptFor(armed),
        async ({ file, text }): Promise<Trace> => {
          if (!file) throw new InputError('Choose the file that the sniffer or the oscilloscope saved.');
          return {
            kind: 'trace',
            origin: 'imported',
            fileName: file.name,
            ...(await loadTrace(file.path, text || undefined, signal)),
          };
        },
        signal,
      );
    },
  };
}
