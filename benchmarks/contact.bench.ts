import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { examplePath } from '../main/paths.ts';
import { type Benchmark, bestOf, cardbench, type Finished, Skip } from './benchmark.ts';

const ATR_LIST = '/usr/share/pcsc/smartcard_list.txt';

export const benchmark: Benchmark = {
  title: 'the ATRs of pcsc-tools, and both contact plans on the simulated bench',
  run(folder) {
    if (!existsSync(ATR_LIST)) throw new Skip(`${ATR_LIST} is missing. It comes with pcsc-tools.`);
    const atrs = readFileSync(ATR_LIST, 'utf8').match(/^3[BF]( [0-9A-F]{2})+ *$/gm)!;
    function run(plan: string): Finished {
      const data = mkdtempSync(join(folder, 'store-'));
      const finished = cardbench(
        'run',
        plan,
        '--ics',
        examplePath(`${plan}.ics.json`),
        '--bench',
        'sim',
        '--data',
        data,
      );
      if (finished.status !== 0) throw new Error(`The simulated device did not pass: ${finished.stdout}`);
      return finished;
    }
    const { one, all, card, reader } = bestOf(2, {
      one: () => cardbench('atr', '3B00', '--json'),
      all: () => cardbench('atr', ...atrs, '--json'),
      card: () => run('contact-card'),
      reader: () => run('contact-reader'),
    });
    return [
      { what: `${atrs.length} ATRs, time`, value: all.seconds, unit: 's', atMost: 2 },
      { what: `${atrs.length} ATRs, against one`, value: all.seconds / one.seconds, unit: '× baseline' },
      ...Object.entries({ 'contact-card': card, 'contact-reader': reader }).flatMap(
        ([plan, { seconds, cpuSeconds }]) => [
          { what: `${plan}, time`, value: seconds, unit: 's', atMost: 60 },
          { what: `${plan}, CPU time`, value: cpuSeconds, unit: 's' },
        ],
      ),
    ];
  },
};
