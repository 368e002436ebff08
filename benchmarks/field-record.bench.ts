import { fieldTraceOf } from '../core/analysis/field-record.ts';
import { typeAPauses } from '../core/iso14443/line-code.ts';
import { noise, seededRandom } from '../core/random.ts';
import { meanOf } from '../core/signal/statistics.ts';
import { type Benchmark, bestOf, costOf } from './benchmark.ts';

const RATE_HZ = 2.5e6;
const SECONDS = 12;
const CYCLE = 0.4;

/** The field is on for 50 ms of each cycle, with one REQA. */
function envelope(): Float32Array {
  const samples = new Float32Array(SECONDS * RATE_HZ);
  const set = (from: number, length: number, level: number): unknown =>
    samples.fill(level, Math.round(from * RATE_HZ), Math.round((from + length) * RATE_HZ));
  for (let start = 0.1; start < SECONDS; start += CYCLE) {
    set(start, 0.05, 1);
    for (const at of typeAPauses(Uint8Array.of(0x26), 106, 7)) set(start + 6e-3 + at, 2.6e-6, 0);
  }
  const random = seededRandom(1);
  for (let index = 0; index < samples.length; index++) samples[index]! += 0.004 * noise(random);
  return samples;
}

export const benchmark: Benchmark = {
  title: 'a recording of 12 s at 2.5 MS/s, to switchings and frames',
  run() {
    const waveform = { name: 'Envelope', samples: envelope(), sampleInterval: 1 / RATE_HZ, startTime: 0 };
    const { ours, mean } = bestOf(2, {
      ours: () => costOf(() => fieldTraceOf(waveform)),
      mean: () => costOf(() => meanOf(waveform.samples)),
    });
    return [
      { what: 'Frames found', value: fieldTraceOf(waveform).frames.length, unit: 'frames', atLeast: SECONDS / CYCLE },
      { what: 'CPU time', value: ours.cpuSeconds, unit: 's' },
      { what: 'Against taking the mean of the samples', value: ours.cpuSeconds / mean.cpuSeconds, unit: 'times' },
    ];
  },
};
