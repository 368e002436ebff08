import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchWorkbench } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { apiOf, PASSPHRASE as password } from '../../testing/lab.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { METHODS } from '../api/dispatch.ts';
import { examplePath } from '../paths.ts';

async function staffed() {
  const workbench = scratchWorkbench();
  const api = apiOf(workbench);
  await expect(api('people.set', { name: 'First', duties: ['operator'], password })).rejects.toThrow(/administrator/);
  for (const duty of ['administrator', 'operator', 'reviewer'])
    await api('people.set', { name: duty, duties: [duty], password });
  await api('session.signOut');
  return { workbench, api, become: (name) => api('session.signIn', { name, password }) };
}

test('once there are accounts, only a handful of methods answer without a sign-in', async () => {
  const { api } = await staffed();
  const open = [];
  for (const name of Object.keys(METHODS))
    if ((await api(name).catch(({ message }) => message)) !== 'Sign in first.') open.push(name);
  expect(open.sort()).toEqual([
    'plans.list',
    'run.abort',
    'run.state',
    'session.get',
    'session.signIn',
    'session.signOut',
  ]);
});

test('each role keeps to its own work', async () => {
  const { api, become } = await staffed();
  const refused = {
    operator: ['review.approve', 'limits.rule', 'people.set', 'lab.set', 'store.backUp'],
    reviewer: ['run.start', 'campaigns.create', 'signing.set'],
    administrator: ['run.start', 'review.approve', 'reports.issue'],
  };
  for (const [name, methods] of Object.entries(refused)) {
    await become(name);
    for (const method of methods) await expect(api(method), `${name}: ${method}`).rejects.toThrow(/may not do this/);
  }
});

test('passwords are checked, hashed and changeable, and a closed account stays out', async () => {
  const { workbench, api, become } = await staffed();
  await expect(api('session.signIn', { name: 'operator', password: 'wrong' })).rejects.toThrow(/wrong/);
  await expect(api('session.signIn', { name: 'nobody', password })).rejects.toThrow(/wrong/);
  await become(' ADMINISTRATOR ');
  await expect(api('people.set', { name: 'administrator', duties: [] })).rejects.toThrow(/At least one/);
  await expect(api('people.set', { name: 'new', duties: [], password: '1234567' })).rejects.toThrow(/At least 8/);
  await api('people.set', { name: 'operator', duties: [] });
  await api('session.changePassword', { old: password, password: 'another one' });
  expect(JSON.stringify([await api('audit.list'), await api('people.list')])).not.toContain('scrypt');
  await expect(become('operator')).rejects.toThrow(/closed/);
  await expect(become('administrator')).rejects.toThrow(/wrong/);
  expect(workbench.store.trail.current('person', 'reviewer').passwordHash).toMatch(/^scrypt\$32768\$/);
  expect(readFileSync(join(workbench.store.folder, 'cardbench.sqlite-wal')).includes(password)).toBe(false);
});

test('the command line asks for the same', async () => {
  const { workbench } = await staffed();
  const [data, out] = [
    ['--data', workbench.store.folder],
    ['--out', scratchFile('out.csv', '')],
  ];
  const run = [
    'run',
    'epassport-reader',
    '--ics',
    examplePath('epassport-reader.ics.json'),
    '--bench',
    'sim',
    '--case',
    'M.4.1',
  ];
  for (const args of [
    run,
    ['report', 'x', ...out],
    ['search'],
    ['compare', 'a', 'b'],
    ['export', 'x', ...out],
    ['import', 'x'],
    ['backup', ...out],
    ['doctor'],
    ['call', 'lab.get'],
  ])
    expect(cardbench([...args, ...data]), args[0]).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('This store has accounts'),
    });

  const as = (user) =>
    cardbench([...run, ...data, '--user', user, '--json'], { env: { CARDBENCH_PASSWORD: password } });
  expect(as('reviewer').json.error.message).toMatch(/role of operator/);
  expect(workbench.store.attempts.of(as('operator').json.campaign)[0].by).toBe('operator');
});
