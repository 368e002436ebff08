import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { manualBench } from '../../core/bench/bench-config.ts';
import { exampleIcs, scratchWorkbench } from '../../testing/campaigns.ts';
import { BIN, cardbench } from '../../testing/cli.ts';
import { networkBench } from '../../testing/instruments.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { dispatch } from '../api/dispatch.ts';
import { examplePath } from '../paths.ts';
import { readBenchFile } from './bench-file.ts';

const CHIP_ICS = examplePath('epassport-chip.ics.json');
const on = (instrument) => ({ driver: 'instrument', instrument });
const benchWith = (instruments, roles) => ({ ...manualBench([]), name: 'Lab', instruments, roles });
const fileOf = (bench) => scratchFile('bench.json', JSON.stringify(bench));

function api(workbench = scratchWorkbench()) {
  return async (method, input = {}) => {
    const { output, error } = await dispatch(workbench, { method, input });
    if (error) throw new Error(error.message);
    return output;
  };
}

test.each([
  [{}, { scope: on('Scope') }, /has no instrument "Scope"/],
  [{}, { scope: { driver: 'instrument' } }, /Name the instrument/],
  [{ A: { driver: 'constructor', address: 'x' } }, {}, /no driver "constructor". There are: scope/],
  [{ A: { driver: 'scope', address: '192.0.2.1' } }, {}, /"A": "192.0.2.1" is not a VISA address/],
  [{ A: { driver: 'scope', address: 'program:sh' } }, {}, /not a VISA address/],
  [{ A: { driver: 'espec', address: 'TCPIP::host::INSTR' } }, {}, /needs a serial port/],
  [{ A: { driver: 'scope', address: 'GPIB0::1', settings: { coilChannel: '1;*RST' } } }, {}, /coilChannel/],
  [{ A: { driver: 'grbl', address: 'COM3' } }, {}, /centreX: Required/],
  [{ A: { driver: 'scope', address: 'GPIB0::1' } }, { meter: on('A') }, /cannot play the role Voltmeter/],
  [{ A: { driver: 'generator', address: 'GPIB0::1' } }, { cardTester: on('A') }, /needs its oscilloscope/],
  [{ A: { driver: 'generator', address: 'GPIB0::1', uses: { scope: 'A' } } }, {}, /needs its oscilloscope/],
])('a bench file with %j and %j is refused', async (instruments, roles, message) => {
  await expect(readBenchFile(fileOf(benchWith(instruments, roles)))).rejects.toThrow(message);
});

test('the example bench file is valid', async () => {
  expect(Object.keys((await readBenchFile(examplePath('reader-bench.json'))).instruments)).toContain('Oscilloscope');
});

test('benches are kept by name, and one never silently replaces another', async () => {
  const call = api();
  const bench = benchWith({}, {});
  await call('benches.keep', { bench });
  await expect(call('benches.keep', { bench })).rejects.toThrow(/already a bench called "Lab"/);
  await call('benches.keep', { bench: { ...bench, name: 'Lab 2' }, replaces: 'Lab' });
  expect((await call('benches.list')).map(({ name }) => name)).toEqual(['Lab 2']);
  await call('benches.forget', { name: 'Lab 2' });
  expect(await call('benches.list')).toEqual([]);
});

test('it tells which cases a bench can run, and learns an adapter’s abilities from a test', async () => {
  const call = api();
  const { bench, giving } = await networkBench();
  const coverage = async (each, id) =>
    (await call('benches.coverage', { bench: each, planId: 'epassport-chip' })).find((row) => row.id === id);
  const cheap = giving({ cardTester: 'PN532' });
  expect(await coverage(cheap, 'L.6.2.2')).toMatchObject({ runs: 'wholly', lacks: [] });
  expect(await coverage(cheap, 'L.5.3')).toMatchObject({
    runs: 'not',
    lacks: ['Card tester that can time the card’s answer to one carrier period'],
  });
  expect((await coverage(bench, 'L.6.2.2')).runs).toBe('not');
  await call('benches.test', { bench, instrument: 'Adapter' });
  expect((await coverage(bench, 'L.6.2.2')).runs).toBe('wholly');
});

describe('a bench that names a program', () => {
  function withProgram() {
    const mark = join(scratchFolder(), 'started');
    const script = scratchFile('adapter.cjs', `require('fs').writeFileSync(${JSON.stringify(mark)}, '');`);
    const bench = benchWith(
      { Own: { driver: 'adapter', address: `program:"${process.execPath}" "${script}"` } },
      { gauge: on('Own') },
    );
    return { bench, hasStarted: () => existsSync(mark) };
  }

  test('starts it only once that very command line has been allowed', async () => {
    const [call, { bench, hasStarted }, other] = [api(), withProgram(), withProgram()];
    await call('benches.keep', { bench });
    await call('benches.coverage', { bench, planId: 'epassport-chip' });
    const campaignId = await call('campaigns.create', { bench, ics: exampleIcs('epassport-chip'), caseIds: ['L.3.1'] });
    await call('benches.allowPrograms', { bench: other.bench });
    await expect(call('benches.test', { bench, instrument: 'Own' })).rejects.toThrow(/would start the program/);
    await expect(call('run.start', { campaignId })).rejects.toThrow(/would start the program/);
    expect(hasStarted()).toBe(false);
    await call('benches.allowPrograms', { bench });
    await expect(call('benches.test', { bench, instrument: 'Own' })).rejects.toThrow(/was lost/);
    expect(hasStarted()).toBe(true);
  });

  test('needs --allow-programs on the command line', () => {
    const { bench, hasStarted } = withProgram();
    const run = [
      'run',
      'epassport-chip',
      '--ics',
      CHIP_ICS,
      '--bench',
      fileOf(bench),
      '--case',
      'L.3.1',
      '--data',
      scratchFolder(),
    ];
    expect(cardbench(run)).toMatchObject({ status: 2, stderr: expect.stringContaining('--allow-programs') });
    expect(hasStarted()).toBe(false);
    cardbench([...run, '--allow-programs']);
    expect(hasStarted()).toBe(true);
  });
});

describe('the generator goes off', () => {
  const LIBRARY = join(import.meta.dirname, 'testing', 'run-until-crash.ts');

  test.each([
    [
      'when the command line is terminated',
      (file, data) => [
        BIN,
        'run',
        'epassport-chip',
        '--ics',
        CHIP_ICS,
        '--bench',
        file,
        '--case',
        'L.3.3',
        '--data',
        data,
      ],
      'SIGTERM',
    ],
    ['at a signal that nobody else listens for', (file, data) => [LIBRARY, file, data], 'SIGHUP'],
    ['at an uncaught error', (file, data) => [LIBRARY, file, data], 'SIGUSR2'],
  ])('%s', async (_, argsFor, signal) => {
    const { giving, world } = await networkBench();
    const file = fileOf(giving({ fieldGenerator: 'Keysight generator' }));
    const child = spawn(process.execPath, argsFor(file, scratchFolder()), { stdio: 'ignore' });
    onTestFinished(() => child.kill('SIGKILL'));
    const request = { minSampleRateHz: 100e6, duration: 0 };
    const isFieldOn = async () =>
      Boolean(world.players.scope) && (await world.record(request)).samples.some((volts) => volts > 0.1);
    await vi.waitFor(async () => expect(await isFieldOn()).toBe(true), { timeout: 60_000, interval: 100 });
    child.kill(signal);
    await once(child, 'exit');
    expect(await isFieldOn()).toBe(false);
  });
});
