import type { Driver } from './driver.ts';
import { pcscReader } from './pcsc/reader-driver.ts';
import { pcscTestCommands } from './pcsc/test-commands-driver.ts';

/** By the names that bench files use, so a key never changes. */
export const DRIVERS: Readonly<Record<string, Driver>> = {
  pcsc: pcscReader,
  'pcsc-test-commands': pcscTestCommands,
};
