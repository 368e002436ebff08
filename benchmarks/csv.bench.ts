import { join } from 'node:path';
import { type Benchmark, bestOf, cardbench, corpusPath, python } from './benchmark.ts';
import { checked, writeCsv } from './polling.ts';

const ROWS = 10e6;

export const benchmark: Benchmark = {
  title: 'analyze on a CSV of 10 million rows, against pandas and SciPy',
  run(folder) {
    const script = corpusPath('..', 'tools', 'baseline.py');
    const file = writeCsv(join(folder, 'capture.csv'), ROWS);
    const { baseline, ours } = bestOf(3, {
      baseline: () => python(script, file),
      ours: () => checked(cardbench('analyze', file, '--json'), ROWS),
    });
    return [
      { what: 'Baseline, time', value: baseline.seconds, unit: 's' },
      { what: 'analyze, time', value: ours.seconds, unit: 's' },
      { what: 'Speed, by the clock', value: baseline.seconds / ours.seconds, unit: '× baseline', atLeast: 2 },
      { what: 'Speed, by CPU time', value: baseline.cpuSeconds / ours.cpuSeconds, unit: '× baseline' },
      { what: 'Baseline, peak memory', value: baseline.peakMiB, unit: 'MiB' },
      { what: 'analyze, peak memory', value: ours.peakMiB, unit: 'MiB' },
      { what: 'Memory', value: ours.peakMiB / baseline.peakMiB, unit: '× baseline', atMost: 0.35 },
    ];
  },
};
