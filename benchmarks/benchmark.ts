// What a benchmark is, and the tools that all of them share. To add one, write NAME.bench.ts and export `benchmark`.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../main/paths.ts';

export interface Result {
  what: string;
  value: number;
  unit: string;
  /** A miss makes the run end with status 1. */
  atLeast?: number;
  atMost?: number;
}

export interface Benchmark {
  title: string;
  /** `folder` is empty, and is removed afterwards. */
  run(folder: string): Result[] | Promise<Result[]>;
}

/** Thrown where this machine lacks what a benchmark needs. */
export class Skip extends Error {}

export function corpusPath(...parts: string[]): string {
  const path = join(process.env.CARDBENCH_CORPUS ?? join(PACKAGE_ROOT, '..', 'shared', 'data'), ...parts);
  if (!existsSync(path)) throw new Skip(`${path} is missing. CARDBENCH_CORPUS names the folder of sample files.`);
  return path;
}

export interface Cost {
  seconds: number;
  /** User and system time of all threads. Other work on the machine disturbs it less. */
  cpuSeconds: number;
  peakMiB: number;
}

/** The least of each cost, as disturbance only ever adds. Contenders take turns, so that they meet the same conditions. */
export function bestOf<Names extends string>(
  rounds: number,
  contenders: Record<Names, () => Cost>,
): Record<Names, Cost> {
  const best: Record<string, Cost> = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries<() => Cost>(contenders)) {
      const cost = run();
      const least = (key: keyof Cost): number => Math.min(cost[key], best[name]?.[key] ?? Infinity);
      best[name] = { seconds: least('seconds'), cpuSeconds: least('cpuSeconds'), peakMiB: least('peakMiB') };
    }
  }
  return best as Record<Names, Cost>;
}

/** The cost of a call in this thread. The peak is the whole process's. */
export function costOf(work: () => unknown): Cost {
  const [started, before] = [performance.now(), process.threadCpuUsage()];
  work();
  const { user, system } = process.threadCpuUsage(before);
  return {
    seconds: (performance.now() - started) / 1e3,
    cpuSeconds: (user + system) / 1e6,
    peakMiB: process.resourceUsage().maxRSS / 1024,
  };
}

export interface Finished extends Cost {
  status: number | null;
  stdout: string;
}

/** The child ends its standard error with its CPU seconds and its peak memory in KiB. */
function finish(program: string, args: string[]): Finished {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  const seconds = (performance.now() - started) / 1e3;
  const [cpuSeconds = Number.NaN, peakKiB = Number.NaN] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  if (Number.isNaN(cpuSeconds + peakKiB)) throw new Error(`${program} did not finish: ${stderr}`);
  return { status, stdout, seconds, cpuSeconds, peakMiB: peakKiB / 1024 };
}

/** Linux hands a parent's peak down to its child's `maxRSS`, so the child's own is read from /proc where there is one. */
const NODE_PROBE = `import { existsSync, readFileSync } from 'node:fs';
process.on('exit', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const own = existsSync('/proc/self/status') && /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  console.error('\\n' + (userCPUTime + systemCPUTime) / 1e6, own ? own[1] : String(maxRSS));
});`;

/** The command line, as a whole process. */
export function cardbench(...args: string[]): Finished {
  const probe = `data:text/javascript,${encodeURIComponent(NODE_PROBE)}`;
  return finish(process.execPath, ['--import', probe, join(PACKAGE_ROOT, 'bin', 'cardbench.js'), ...args]);
}

const PYTHON_PROBE = `import resource, runpy, sys
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name='__main__')
use = resource.getrusage(resource.RUSAGE_SELF)
print(use.ru_utime + use.ru_stime, use.ru_maxrss // (1024 if sys.platform == 'darwin' else 1), file=sys.stderr)`;

let interpreter: string | undefined;

/** A Python script that may use pandas and SciPy, as a whole process. */
export function python(script: string, ...args: string[]): Finished {
  interpreter ??= ['/usr/bin/python3', 'python3'].find(
    (each) => spawnSync(each, ['-c', 'import pandas, scipy, resource']).status === 0,
  );
  if (!interpreter) throw new Skip('It needs Python 3 with pandas and SciPy.');
  return finish(interpreter, ['-c', PYTHON_PROBE, script, ...args]);
}
