import { createHash } from 'node:crypto';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { apiOf, signed, smallIcs } from '../../testing/lab.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { verifyReport } from '../signing/verify.ts';
import { BUNDLE_RULES, writeBundle } from './bundle.ts';
import { importBundle } from './bundle-import.ts';
import { campaignRecordOf } from './campaign-record.ts';
import { examine } from './doctor.ts';
import { openZip, writeZip } from './zip.ts';

async function bundleOf({ store }, id) {
  const path = join(scratchFolder(), 'a.cardbench');
  await writeBundle(store, id, path);
  return path;
}

async function exported(more = {}) {
  const { workbench, campaign } = await runSimulated({ ics: smallIcs(), caseIds: ['M.4.1', 'M.4.3.1'], ...more });
  const { pdf } = await signed(workbench, campaign.id);
  return { workbench, campaign, pdf, path: await bundleOf(workbench, campaign.id) };
}

async function repacked(path, change) {
  using zip = await openZip(path, BUNDLE_RULES);
  const files = new Map();
  for (const name of zip.names) files.set(name, await zip.read(name, 2 ** 30));
  change(files);
  const copy = join(scratchFolder(), 'b.cardbench');
  await writeZip(copy, files);
  return copy;
}

/** As someone would who knows the format. */
const withRecord = (change) => (files) => {
  const record = JSON.parse(files.get('campaign.json'));
  change(record);
  const json = Buffer.from(JSON.stringify(record));
  const campaignSha256 = createHash('sha256').update(json).digest('hex');
  files
    .set('campaign.json', json)
    .set('manifest.json', Buffer.from(JSON.stringify({ ...JSON.parse(files.get('manifest.json')), campaignSha256 })));
};
const evidenceIn = (files) => [...files.keys()].filter((name) => name.startsWith('evidence/'));

test('a bundle imports whole, once, and can bring later work', async () => {
  const { workbench, campaign, path } = await exported();
  const other = scratchWorkbench();
  expect(await importBundle(other.store, path)).toMatchObject({ outcome: 'new', attempts: 40, reports: 1 });
  expect(campaignRecordOf(other.store, campaign.id)).toEqual(campaignRecordOf(workbench.store, campaign.id));
  expect((await importBundle(other.store, path)).outcome).toBe('unchanged');

  const repeat = async (on, index) => {
    await apiOf(on)('run.repeat', { campaignId: campaign.id, stepId: campaign.outline.steps[index].id });
    await on.runner.stopped;
  };
  await repeat(other, 0);
  expect(await importBundle(workbench.store, await bundleOf(other, campaign.id))).toMatchObject({
    outcome: 'continued',
    attempts: 1,
  });
  await repeat(other, 1);
  await repeat(workbench, 2);
  await expect(importBundle(workbench.store, await bundleOf(other, campaign.id))).rejects.toThrow(/records differ/);
  for (const { store } of [workbench, other]) expect((await examine(store)).problems).toEqual([]);
});

test('a damaged, oversized or escaping bundle is refused, and changes nothing', async () => {
  const { path } = await exported();
  const bytes = readFileSync(path);
  const renamed = (name) =>
    scratchFile('c', Buffer.from(bytes.toString('latin1').replaceAll('campaign.json', name), 'latin1'));
  const huge = scratchFile('huge', '');
  truncateSync(huge, BUNDLE_RULES.maxBytes + 1);
  const inflated = Buffer.from(bytes);
  for (const at of [inflated.indexOf('PK\x01\x02', inflated.length - 6000)])
    inflated.writeUInt32LE(0xffff_fff0, at + 24);

  const { store } = scratchWorkbench();
  for (const [bad, message] of [
    [scratchFile('cut', bytes.subarray(0, -30)), /end is missing/],
    [scratchFile('empty', ''), /not a ZIP/],
    [renamed('../../../evil'), /relative path/],
    [renamed('/tmp/evil.txt'), /absolute path/],
    [renamed('campaign.jsox'), /does not belong/],
    [huge, /larger than the limit of 4 GiB/],
    [scratchFile('inflated', inflated), /larger than the limit/],
    [await repacked(path, (files) => files.delete(evidenceIn(files).at(-1))), /is missing/],
    [await repacked(path, (files) => files.set(evidenceIn(files).at(-1), Buffer.from('x'))), /has been altered/],
    [await repacked(path, (files) => files.set('campaign.json', Buffer.from('{}'))), /campaign.json has been altered/],
    [
      await repacked(
        path,
        withRecord((record) => record.attempts.push(record.attempts[0])),
      ),
      /out of place/,
    ],
    [
      await repacked(
        path,
        withRecord((record) => record.paperwork.push({ kind: 'person', key: 'x', value: {} })),
      ),
      /paperwork/,
    ],
  ])
    await expect(importBundle(store, bad)).rejects.toThrow(message);

  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: bytes.length - 1 }), async (length) => {
      await expect(importBundle(store, scratchFile('cut', bytes.subarray(0, length)))).rejects.toThrow(/not a sound/);
    }),
    { numRuns: 20 },
  );
  expect([store.archive.ids(), await store.files.list(), store.trail.head().seq]).toEqual([[], [], 0]);
});

test('verify --bundle judges again, and names each difference', async () => {
  const { pdf, path } = await exported({ faults: ['long-pause'] });
  const differences = async (change) =>
    (await verifyReport(pdf, [], await repacked(path, change))).bundle.differences.join('\n');
  const report = scratchFile('r.pdf', pdf);
  expect(cardbench(['verify', report, '--bundle', path, '--json'])).toMatchObject({
    status: 0,
    json: { bundle: { matches: true, judged: 40 } },
  });

  const swap = (files) => files.set(evidenceIn(files)[0], files.get(evidenceIn(files)[1]));
  expect(await differences(swap)).toMatch(/evidence file \w+ has been altered/);
  expect(cardbench(['verify', report, '--bundle', await repacked(path, swap)]).status).toBe(1);

  const whitewashed = await differences(
    withRecord(({ attempts }) => attempts.map((attempt) => Object.assign(attempt, { verdict: 'pass' }))),
  );
  for (const part of [
    /differ in the verdict/,
    /is not as signed/,
    /M\.4\.3\.1 is recorded as Pass, but judged again it is Fail/,
  ])
    expect(whitewashed).toMatch(part);
  expect(
    await differences(withRecord(({ attempts }) => Object.assign(attempts[0].evidence.dcVoltage, { value: 5.5 }))),
  ).toMatch(/but the evidence gives 5\.5 V/);
  expect(await differences(withRecord(({ campaign }) => Object.assign(campaign.limits[0], { min: 1 })))).toMatch(
    /differ in the limits/,
  );
  expect(await differences(withRecord(({ attempts }) => attempts.pop()))).toMatch(/missing from the bundle/);
});
