import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { examplePath } from '../main/paths.ts';
import { type Benchmark, bestOf, cardbench, type Finished } from './benchmark.ts';

export const benchmark: Benchmark = {
  title: 'the whole ePassport chip plan on three samples, on the simulated bench',
  run(folder) {
    function run(example: string, ...cases: string[]): Finished {
      const data = mkdtempSync(join(folder, 'store-'));
      const finished = cardbench(
        'run',
        'epassport-chip',
        '--ics',
        examplePath(example),
        '--bench',
        'sim',
        '--data',
        data,
        ...cases,
      );
      if (finished.status !== 0) throw new Error(`The simulated passport did not pass: ${finished.stdout}`);
      return finished;
    }
    const { baseline, typeA, typeB } = bestOf(2, {
      // Three steps of five readings, which cost little but the start of the program.
      baseline: () => run('epassport-chip.ics.json', '--case', 'L.3.1'),
      typeA: () => run('epassport-chip.ics.json'),
      typeB: () => run('epassport-chip-type-b.ics.json'),
    });
    return Object.entries({ 'Type A': typeA, 'Type B': typeB }).flatMap(([name, { seconds, cpuSeconds, peakMiB }]) => [
      { what: `${name}, time`, value: seconds, unit: 's', atMost: 60 },
      { what: `${name}, CPU time`, value: cpuSeconds, unit: 's' },
      { what: `${name}, against L.3.1 alone`, value: seconds / baseline.seconds, unit: '× baseline' },
      { what: `${name}, peak memory`, value: peakMiB, unit: 'MiB' },
    ]);
  },
};
