import { join } from 'node:path';
import { Thinner } from '../core/signal/thinning.ts';
import { readCaptureFile } from '../drivers/files/read.ts';
import { type Benchmark, bestOf, cardbench, costOf, type Finished } from './benchmark.ts';
import { checked, RATE_HZ, writeWav } from './polling.ts';

const [SHORT, LONG] = [10e6, 100e6];

export const benchmark: Benchmark = {
  title: 'analyze on binary files of 10 and 100 million samples',
  async run(folder) {
    const [shortFile, longFile] = [
      writeWav(join(folder, 'short.wav'), SHORT),
      writeWav(join(folder, 'long.wav'), LONG),
    ];
    const analyze = (file: string, count: number): Finished => checked(cardbench('analyze', file, '--json'), count);
    const { short, long } = bestOf(3, { short: () => analyze(shortFile, SHORT), long: () => analyze(longFile, LONG) });
    const thinner = new Thinner((await readCaptureFile(longFile)).channels[0]!);
    const views = [1, 0.1, 0.015, 1e-3, 1e-6].map(
      (share) =>
        bestOf(3, { view: () => costOf(() => thinner.between(0, (share * LONG) / RATE_HZ, 1600)) }).view.seconds,
    );
    return [
      { what: '10 million, CPU time', value: short.cpuSeconds, unit: 's' },
      { what: '100 million, CPU time', value: long.cpuSeconds, unit: 's' },
      { what: 'Growth', value: long.cpuSeconds / short.cpuSeconds, unit: '×', atMost: 11 },
      { what: '100 million, peak memory', value: long.peakMiB, unit: 'MiB', atMost: 1536 },
      { what: '100 million, slowest view for the plot', value: 1e3 * Math.max(...views), unit: 'ms' },
    ];
  },
};
