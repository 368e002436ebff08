import { adapterDriver } from './adapter/adapter-driver.ts';
import { especDriver } from './chamber/espec.ts';
import type { Driver } from './driver.ts';
import { generatorDriver } from './generator/generator-driver.ts';
import { multimeterDriver } from './meter/multimeter.ts';
import { sourceMeterDriver } from './meter/source-meter.ts';
import { enaDriver } from './network-analyser/ena.ts';
import { nanoVnaDriver } from './network-analyser/nanovna.ts';
import { pcscReader } from './pcsc/reader-driver.ts';
import { pcscTestCommands } from './pcsc/test-commands-driver.ts';
import { phoenixReader } from './phoenix/phoenix-driver.ts';
import { pn532Driver } from './pn532/pn532-driver.ts';
import { grblDriver } from './positioner/grbl.ts';
import { scopeDriver } from './scope/scope-driver.ts';

/** By the names that bench files use, so a key never changes. */
export const DRIVERS: Readonly<Record<string, Driver>> = {
  scope: scopeDriver,
  generator: generatorDriver,
  multimeter: multimeterDriver,
  'source-meter': sourceMeterDriver,
  ena: enaDriver,
  nanovna: nanoVnaDriver,
  espec: especDriver,
  grbl: grblDriver,
  pn532: pn532Driver,
  phoenix: phoenixReader,
  adapter: adapterDriver,
  pcsc: pcscReader,
  'pcsc-test-commands': pcscTestCommands,
};
