// Every role, played by the operator: a prompt, a typed reading or an imported file.

import type { Players } from '../../core/bench/bench.ts';
import type { Operator } from '../../core/bench/operator.ts';
import { InputError } from '../../core/errors.ts';
import { describePosition } from '../../core/fixture/fixture.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { formatValue } from '../../core/units.ts';
import { cardBenchPlayers, type SweepLoader } from './card-bench.ts';
import { importingEmulator, type TraceLoader } from './card-emulator.ts';
import { type ContactLoaders, contactBenchPlayers } from './contact-bench.ts';
import { type FieldLoader, importingMonitor } from './field-monitor.ts';
import { promptedHostLink } from './host-link.ts';
import { withLiveView } from './live-view.ts';
import { confirm, typedReading } from './prompts.ts';
import { promptedReferencePicc } from './reference-picc.ts';

export type WaveformLoader = (path: string, channel: string | undefined, signal: AbortSignal) => Promise<Waveform>;

/** Readers of the files that the operator imports. */
export interface Loaders extends ContactLoaders {
  waveform: WaveformLoader;
  trace: TraceLoader;
  sweep: SweepLoader;
  field: FieldLoader;
}

/** `automatic` are the bench's other players. A meter or an oscilloscope among them is shown live. */
export function manualPlayers(operator: Operator, load: Loaders, automatic: Players = {}): Players {
  const meter = automatic.meter?.device;
  const placing = withLiveView(operator, automatic.scope?.device);
  const hostLink = promptedHostLink(operator);
  return {
    ...cardBenchPlayers(operator, load.sweep),
    ...contactBenchPlayers(operator, load),
    hostLink: { device: hostLink },
    scope: {
      device: {
        capture: ({ subject, minSampleRateHz, duration }, signal) =>
          operator.ask(
            {
              instruction: `Capture ${subject} and import the file.`,
              detail: `Use ${minSampleRateHz / 1e6} MS/s or more. Keep some plain carrier before the modulation and ${formatValue(duration, 's')} after its start, with no peak cut off.`,
              input: { kind: 'file', label: 'Capture file' },
            },
            async ({ file, text }) => {
              if (!file) throw new InputError('Choose the file that the oscilloscope saved.');
              const waveform = await load.waveform(file.path, text || undefined, signal);
              return { kind: 'capture', origin: 'imported', waveform, fileName: file.name } as const;
            },
            signal,
          ),
      },
    },
    meter: {
      device: {
        read: (quantity, signal) =>
          typedReading(operator, { instruction: `Read ${quantity.label} and type it.` }, quantity, signal),
      },
    },
    chamber: {
      device: {
        reach: ({ celsius, toleranceC }, signal) =>
          typedReading(
            operator,
            {
              instruction: `Bring the sample to ${formatValue(celsius, '°C')} ± ${formatValue(toleranceC, '°C')}.`,
              detail: 'When it has settled, type the temperature that you measure.',
            },
            { label: 'Temperature', unit: '°C', plausible: [-80, 150] },
            signal,
          ),
      },
    },
    positioner: {
      device: {
        mount(sample, signal, station = 'on the bench') {
          hostLink.forget();
          return confirm(placing, { instruction: `Put sample ${sample} ${station}.` }, signal);
        },
        moveTo: (position, signal) =>
          confirm(
            placing,
            {
              instruction: `Place the Reference PICC at ${describePosition(position)}.`,
              detail: `Its centre is at x = ${formatValue(position.xMm, 'mm')}, y = ${formatValue(position.yMm, 'mm')} from the middle of the volume.`,
            },
            signal,
          ),
      },
    },
    referencePicc: { device: promptedReferencePicc(operator, meter) },
    cardEmulator: { device: importingEmulator(operator, load.trace) },
    fieldMonitor: { device: importingMonitor(operator, load.field) },
  };
}
