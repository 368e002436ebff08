import type { LiveReading, Operator } from '../../core/bench/operator.ts';
import type { Scope } from '../../core/bench/roles.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { pause } from '../waiting.ts';

const FRAME_MS = 60;
const COLUMNS = 200;

/** Each column's lowest and highest sample, so that the carrier keeps its height. */
export function liveReadingOf({ samples, sampleInterval, clipped = false }: Waveform): LiveReading {
  const width = Math.ceil(samples.length / COLUMNS);
  const volts: number[] = [];
  for (let from = 0; from < samples.length; from += width) {
    const column = samples.subarray(from, from + width);
    const [low, high] = [column.reduce((a, b) => Math.min(a, b)), column.reduce((a, b) => Math.max(a, b))];
    volts.push(...(column.indexOf(low) < column.indexOf(high) ? [low, high] : [high, low]));
  }
  const value = (Math.max(...volts) - Math.min(...volts)) / 2;
  return {
    label: 'Coil voltage',
    value,
    unit: 'V peak',
    trace: { volts, seconds: samples.length * sampleInterval, clipped },
  };
}

/** An operator whose prompts show what the oscilloscope sees. If it fails, the step that needs it will say why. */
export function withLiveView(operator: Operator, scope: Scope | undefined): Operator {
  if (!scope?.glance) return operator;
  async function watch(signal: AbortSignal): Promise<never> {
    for (;;) {
      const start = performance.now();
      const waveform = await scope!.glance!(signal);
      signal.throwIfAborted();
      operator.showLive(liveReadingOf(waveform));
      await pause(Math.max(0, start + FRAME_MS - performance.now()), signal);
    }
  }
  return {
    showLive: (reading) => operator.showLive(reading),
    async ask(prompt, accept, signal) {
      const answered = new AbortController();
      const asking = operator.ask(prompt, accept, signal);
      const watching = watch(AbortSignal.any([signal, answered.signal])).catch(() => undefined);
      try {
        return await asking;
      } finally {
        answered.abort();
        await watching;
      }
    },
  };
}
