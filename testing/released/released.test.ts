// Each numbered folder holds what one release wrote. Its files are never changed: every later version has to open them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { benchConfigSchema } from '../../core/bench/bench-config.ts';
import { DRIVERS } from '../../drivers/drivers.ts';
import { METHODS } from '../../main/api/dispatch.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { restoreBackup } from '../../main/records/backup.ts';
import { importBundle } from '../../main/records/bundle-import.ts';
import { rejudge } from '../../main/records/rejudge.ts';
import { draftReport } from '../../main/report/issue.ts';
import { verifyReportFile } from '../../main/signing/verify.ts';
import { planById } from '../../plans/plans.ts';
import { scratchWorkbench } from '../campaigns.ts';
import { apiOf } from '../lab.ts';
import { scratchFolder } from '../scratch.ts';

describe.each(readdirSync(import.meta.dirname).filter((name) => /^\d+$/.test(name)))('format %s', (version) => {
  const at = (name) => join(import.meta.dirname, version, name);
  const json = (name) => JSON.parse(readFileSync(at(name), 'utf8'));

  test('the store is sound, signs in, and each of its campaigns judges and prints as it did', async () => {
    const folder = join(scratchFolder(), 'store');
    expect(await restoreBackup(at('store.zip'), folder)).toMatchObject({ sound: true, campaigns: 7 });
    const workbench = scratchWorkbench(folder);
    const api = apiOf(workbench);
    await api('session.signIn', { name: 'Example account', password: 'example password' });
    expect((await api('lab.get')).name).toBe('Prüflabor Łódź (example)');
    expect(await api('campaigns.search', { query: 'TR-0001' })).toMatchObject([{ verdict: 'fail' }]);
    for (const { id } of await api('campaigns.search')) {
      const { campaign, attempts } = await api('campaigns.get', { campaignId: id });
      const again = await rejudge(campaign, attempts, (attempt) => workbench.evaluateAgain(campaign, attempt));
      expect([again.differences, again.judged > 0]).toEqual([[], true]);
      expect((await draftReport(workbench, id, {})).length).toBeGreaterThan(10_000);
    }
  });

  test('the report verifies, and the bundle bears it out and imports', async () => {
    const [path, bundlePath] = [at('report.pdf'), at('campaign.cardbench')];
    expect(await verifyReportFile({ path, bundlePath, trustPaths: [at('signer.crt')] })).toMatchObject({
      intact: true,
      trusted: true,
      verdict: 'fail',
      bundle: { differences: [] },
    });
    expect(await importBundle(scratchWorkbench().store, bundlePath)).toMatchObject({ outcome: 'new', reports: 1 });
  });

  test('its ICS and bench files are read, and no method, driver or case has gone', () => {
    expect(parseIcs(planById('epassport-reader'), json('reader.ics.json'))).toMatchObject(json('reader.ics.json'));
    expect(benchConfigSchema.parse(json('bench.json'))).toMatchObject(json('bench.json'));
    const { methods, drivers, cases } = json('names.json');
    const expectKept = (now, then) => expect(now).toEqual(expect.arrayContaining(then.split(' ')));
    expectKept(Object.keys(METHODS), methods);
    expectKept(Object.keys(DRIVERS), drivers);
    for (const [planId, ids] of Object.entries(cases))
      expectKept(
        planById(planId).cases.map(({ id }) => id),
        ids,
      );
  });
});
