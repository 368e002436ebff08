import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BIN, cardbench } from '../../../testing/cli.ts';
import { needFile, needNamespaces, needProgram } from '../../../testing/outside.ts';
import { scratchFolder } from '../../../testing/scratch.ts';
import { examplePath } from '../../paths.ts';

test('its bench file can be tested and run, with a fault, and the results are marked', async () => {
  const folder = scratchFolder();
  const [file, data] = [join(folder, 'bench.json'), ['--data', folder, '--json']];
  const server = spawn(process.execPath, [BIN, 'simulate', '--bench-out', file]);
  onTestFinished(() => server.kill('SIGKILL'));
  await once(server.stdout, 'data');

  const tested = cardbench(['bench', file, '--plan', 'epassport-reader', ...data]);
  expect(tested.status).toBe(0);
  expect(tested.json.instruments.filter(({ identity }) => !identity.simulated)).toEqual([]);
  expect(tested.json.cases.filter(({ runs }) => runs !== 'wholly')).toEqual([]);
  const ics = examplePath('epassport-reader.ics.json');
  const run = cardbench([
    'run',
    'epassport-reader',
    '--ics',
    ics,
    '--bench',
    file,
    '--case',
    'M.4.1',
    '--fault',
    'weak-corner',
    ...data,
  ]);
  expect(run).toMatchObject({ status: 1, json: { verdict: 'fail', simulated: true } });

  server.kill('SIGTERM');
  expect(await once(server, 'exit')).toEqual([0, null]);
  expect(cardbench(['bench', file, '--data', folder])).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('cannot be reached'),
  });
});

test('lxi-tools and pyvisa-py read its identity and a waveform, over a raw socket and VXI-11', (context) => {
  for (const program of ['lxi', 'ip']) needProgram(context, program);
  needNamespaces(context);
  needFile(context, '/usr/lib/python3/dist-packages/pyvisa_py');
  const script = [
    '/usr/bin/python3',
    join(import.meta.dirname, '..', 'testing', 'other-clients.py'),
    process.execPath,
    BIN,
  ];
  const seen = JSON.parse(
    execFileSync('unshare', ['-rnpf', '--kill-child', ...script], {
      encoding: 'utf8',
      timeout: 100_000,
      killSignal: 'SIGKILL',
    }),
  );
  expect(Object.keys(seen)).toEqual(['pyvisa-py socket', 'lxi socket', 'pyvisa-py vxi11', 'lxi vxi11']);
  const { peak } = seen['pyvisa-py socket'];
  expect(peak).toBeGreaterThan(0.5);
  for (const [client, { identity, whole, megahertz, ...own }] of Object.entries(seen)) {
    expect([client, identity, whole]).toEqual([client, 'KEYSIGHT TECHNOLOGIES,DSO-X 3054T,SIMULATED,1.0', true]);
    expect(Math.abs(megahertz - 13.56)).toBeLessThan(0.11);
    expect(own.peak).toBeCloseTo(peak, 1);
  }
});
