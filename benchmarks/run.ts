// Runs every NAME.bench.ts, or those whose names are given, and compares the results with their targets.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatNumber } from '../core/units.ts';
import { table } from '../main/cli/output.ts';
import { type Benchmark, type Result, Skip } from './benchmark.ts';

const ENDING = '.bench.ts';
const known = readdirSync(import.meta.dirname).flatMap((file) =>
  file.endsWith(ENDING) ? file.slice(0, -ENDING.length) : [],
);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
if (!chosen.every((name) => known.includes(name))) {
  console.error(`The benchmarks are: ${known.join(', ')}.`);
  process.exit(2);
}

function rowOf({ what, value, unit, atLeast, atMost }: Result): string[] {
  const target = [atLeast !== undefined && `at least ${atLeast}`, atMost !== undefined && `at most ${atMost}`]
    .filter(Boolean)
    .join(', ');
  const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  if (!isMet) process.exitCode = 1;
  return ['', what, `${formatNumber(value)} ${unit}`, target && `${target}: ${isMet ? 'met' : 'MISSED'}`];
}

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, load ${formatNumber(loadavg()[0]!)}`,
);
for (const name of chosen) {
  const { benchmark }: { benchmark: Benchmark } = await import(`./${name}${ENDING}`);
  const folder = mkdtempSync(join(tmpdir(), 'cardbench-bench-'));
  console.log(`\n${name}: ${benchmark.title}`);
  try {
    console.log(table((await benchmark.run(folder)).map(rowOf)).join('\n'));
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
    console.log(`  Skipped. ${error.message}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
