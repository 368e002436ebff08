import { copyFileSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { digestOf } from '../../db/trail.ts';
import { exampleIcs, runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { signed, smallIcs } from '../../testing/lab.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { restoreBackup, writeBackup } from './backup.ts';
import { writeBundle } from './bundle.ts';
import { examine } from './doctor.ts';

async function storeWithReport(caseIds = ['M.4.1']) {
  const { workbench, campaign } = await runSimulated({ ics: smallIcs(), caseIds, faults: ['weak-corner'] });
  await signed(workbench, campaign.id);
  expect((await examine(workbench.store)).problems).toEqual([]);
  return { workbench, campaign, store: workbench.store };
}

/** Past the triggers, as someone with a database tool could. */
function tamper({ folder }, change) {
  const db = new Database(join(folder, 'cardbench.sqlite'));
  expect(() => db.exec('DELETE FROM audit')).toThrow(/append-only/);
  for (const name of db.prepare(`SELECT name FROM sqlite_master WHERE type = 'trigger'`).pluck().all())
    db.exec(`DROP TRIGGER ${name}`);
  if (typeof change === 'string') db.exec(change);
  else change(db);
  db.close();
}

test.each([
  [`UPDATE attempts SET verdict = 'pass' WHERE verdict = 'fail'`, /record of attempt 1 at M\.4\.1.* has been altered/],
  [`UPDATE attempts SET measurements = '{' WHERE id = 1`, /cannot be read/],
  ['DELETE FROM attempts WHERE id = 3', /has been deleted/],
  [
    `INSERT INTO attempts SELECT NULL, campaign_id, step_id, 2, started_at, ended_at, performer, 'pass', NULL, '[]', '{}' FROM attempts WHERE id = 1`,
    /not in the audit trail/,
  ],
  [
    `UPDATE campaign_definitions SET limits = replace(limits, '"min":6', '"min":3')`,
    /record of campaign .* has been altered/,
  ],
  [`UPDATE campaigns SET verdict = 'pass'`, /lists another verdict/],
  [`UPDATE reports SET verdict = 'pass'`, /record of report .* has been altered/],
  [`UPDATE audit SET actor = 'Someone' WHERE seq = 5`, /Audit entry 5 has been altered/],
  ['DELETE FROM audit WHERE seq = 3', /Audit entry 3 is missing/],
  ['DELETE FROM audit WHERE seq = (SELECT max(seq) FROM audit)', /Audit entry \d+ is missing/],
  [
    'DELETE FROM attempts; DELETE FROM reports; DELETE FROM campaign_definitions; DELETE FROM campaigns',
    /Campaign .* has been deleted/,
  ],
])('the doctor finds: %s', async (sql, message) => {
  const { store } = await storeWithReport();
  tamper(store, sql);
  expect((await examine(store)).problems.join('\n')).toMatch(message);
});

test('a whole new chain is not the one in the signed report', async () => {
  const { store } = await storeWithReport();
  tamper(store, (db) => {
    db.exec(`UPDATE audit SET actor = 'Someone' WHERE seq = 5`);
    let hash = '0'.repeat(64);
    for (const row of db
      .prepare('SELECT seq, at, actor, campaign_id, kind, key, value, origin FROM audit')
      .raw()
      .all()) {
      hash = digestOf(hash, ...row);
      db.prepare('UPDATE audit SET hash = ? WHERE seq = ?').run(hash, row[0]);
    }
  });
  expect((await examine(store)).problems).toEqual([
    expect.stringMatching(/not the one that report .* was signed over/),
  ]);
});

test('an altered row can be neither signed nor exported', async () => {
  const { workbench, campaign, store } = await storeWithReport();
  tamper(store, `UPDATE attempts SET verdict = 'pass'`);
  await expect(signed(workbench, campaign.id)).rejects.toThrow(/has been altered/);
  await expect(writeBundle(store, campaign.id, join(scratchFolder(), 'b'))).rejects.toThrow(/has been altered/);
});

test('a swapped and a missing evidence file are found, by the command too', async () => {
  const { store } = await storeWithReport(['M.4.3.1']);
  const [a, b, c] = await store.files.list();
  copyFileSync(store.files.pathOf(a), store.files.pathOf(b));
  rmSync(store.files.pathOf(c));
  const { status, stdout } = cardbench(['doctor', '--data', store.folder]);
  expect(status).toBe(1);
  for (const part of [`${b} has been altered`, `${c} is missing`]) expect(stdout).toContain(part);
});

test('a backup made during a run restores to a sound store, which can be resumed', async () => {
  const workbench = scratchWorkbench();
  const [path, folder] = [join(scratchFolder(), 'backup.zip'), join(scratchFolder(), 'restored')];
  const backingUp = new Promise((resolve) => {
    const unsubscribe = workbench.events.subscribe(({ state }) => {
      if (state?.stepsDone !== 10) return;
      unsubscribe();
      resolve(writeBackup(workbench.store, path));
    });
  });
  const { campaign } = await runSimulated({ workbench, ics: exampleIcs(), caseIds: ['M.4.3.2'] });
  await backingUp;

  await expect(restoreBackup(path, workbench.store.folder)).rejects.toThrow(/not empty/);
  expect(await restoreBackup(path, folder)).toMatchObject({ sound: true, campaigns: 1 });
  const restored = scratchWorkbench(folder);
  expect(restored.store.campaigns.summary(campaign.id).stepsDone).toBeLessThan(campaign.outline.steps.length);
  await restored.startRun(campaign.id).stopped;
  expect(restored.store.campaigns.summary(campaign.id).verdict).toBe('pass');
});

test('an unsound backup restores only on demand', async () => {
  const { store } = await storeWithReport();
  writeFileSync(store.files.pathOf((await store.files.list())[0]), 'x');
  const parent = scratchFolder();
  const [path, folder] = [join(parent, 'backup.zip'), join(parent, 'restored')];
  expect(cardbench(['backup', '--out', path, '--data', store.folder]).status).toBe(0);
  expect(cardbench(['restore', path, '--data', folder]).stderr).toMatch(/has been altered/);
  expect(readdirSync(parent)).toEqual(['backup.zip']);
  cardbench(['restore', path, '--data', folder, '--even-if-unsound']);
  expect(existsSync(folder)).toBe(true);
});
