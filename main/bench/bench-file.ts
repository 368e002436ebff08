import { type BenchConfig, benchConfigSchema } from '../../core/bench/bench-config.ts';
import { parseOrExplain } from '../../core/schema.ts';
import { checkInstruments } from '../../drivers/connect.ts';
import { readJsonFile } from '../../drivers/files/small-file.ts';

/** Connects to nothing, and starts nothing. */
export async function readBenchFile(path: string): Promise<BenchConfig> {
  const bench = parseOrExplain(benchConfigSchema, await readJsonFile(path), 'The bench file');
  checkInstruments(bench);
  return bench;
}
