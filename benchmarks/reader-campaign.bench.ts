import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { examplePath } from '../main/paths.ts';
import { type Benchmark, bestOf, cardbench, type Finished } from './benchmark.ts';

function passed(finished: Finished): Finished {
  if (finished.status !== 0) throw new Error(`The simulated reader did not pass: ${finished.stdout}`);
  return finished;
}

export const benchmark: Benchmark = {
  title: 'all 22 cases of the ePassport reader plan, design type 1, on the simulated bench',
  run(folder) {
    const example = JSON.parse(readFileSync(examplePath('epassport-reader.ics.json'), 'utf8'));
    const ics = join(folder, 'type-1.ics.json');
    const declarations = { ...example.declarations, volume: { designType: '1' } };
    writeFileSync(ics, JSON.stringify({ ...example, declarations }));
    const run = (...cases: string[]): Finished => {
      const data = mkdtempSync(join(folder, 'store-'));
      return passed(cardbench('run', 'epassport-reader', '--ics', ics, '--bench', 'sim', '--data', data, ...cases));
    };
    const { baseline, campaign, selftest } = bestOf(2, {
      // Single readings, which cost little but the start of the program and their commits.
      baseline: () => run('--case', 'M.4.1'),
      campaign: () => run(),
      selftest: () => passed(cardbench('selftest', 'epassport-reader')),
    });
    return [
      { what: 'Campaign, time', value: campaign.seconds, unit: 's', atMost: 60 },
      { what: 'Campaign, CPU time', value: campaign.cpuSeconds, unit: 's' },
      { what: 'Campaign, against M.4.1 alone', value: campaign.seconds / baseline.seconds, unit: '× baseline' },
      { what: 'Campaign, peak memory', value: campaign.peakMiB, unit: 'MiB' },
      { what: 'Self-test of the plan, CPU time', value: selftest.cpuSeconds, unit: 's' },
    ];
  },
};
