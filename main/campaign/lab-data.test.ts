import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { manualBench, simulatedBench } from '../../core/bench/bench-config.ts';
import { MAX_ATTACHMENTS } from '../../core/plan/lab-defined.ts';
import { planById } from '../../plans/plans.ts';
import { exampleIcs, resultsIn, runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { apiOf, signed } from '../../testing/lab.ts';
import { pagesOf } from '../../testing/pdf.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { writeBundle } from '../records/bundle.ts';
import { checkBundle } from '../records/verify-bundle.ts';
import { draftReport } from '../report/issue.ts';
import { resultsJson } from '../report/results-attachment.ts';
import { createCampaign, rolesOf } from './create.ts';

const plan = planById('transit-reader');
const ics = exampleIcs(plan.id, { temperature: { minC: 20, maxC: 26 } });
const valuesWith = (...positions) => ({
  planId: plan.id,
  values: {
    reference: 'Our copy, Table 1',
    positions: positions.map(([name, zMm]) => ({ name, xMm: 0, yMm: 0, zMm })),
  },
});
const ENTRY = {
  procedure: 'By work instruction 12',
  criteria: 'It polls on',
  findings: 'It did <b>so</b>',
  verdict: 'pass',
};

async function runOn(workbench, bench, caseIds) {
  const campaign = createCampaign(workbench.store, { plan, ics, bench, caseIds });
  await workbench.startRun(campaign.id).stopped;
  return { campaign, cases: resultsIn(workbench, campaign).cases };
}

/** A bench with one real part, which these cases do not use. */
function mixedBench() {
  const bench = simulatedBench(rolesOf(plan));
  return { ...bench, roles: { ...bench.roles, scope: { driver: 'operator' } } };
}

describe('lab values', () => {
  test.each([
    ['manual', manualBench(rolesOf(plan))],
    ['partly simulated', mixedBench()],
  ])('no example reaches a %s bench, whose cases are blocked', async (_, bench) => {
    const { campaign, cases } = await runOn(scratchWorkbench(), bench, ['TC_PCD_D_AFI', 'PCD.FIELD']);
    expect(cases.map(({ verdict }) => verdict)).toEqual(['blocked', 'blocked']);
    expect(cases[0].steps[0].standing.reason).toMatch(/has not entered the coordinates of A1\./);
    expect(campaign.outline.fixture.positions).toEqual([]);
    expect(campaign.limits.filter(({ status }) => status === 'example')).toEqual([]);
  });

  test('each step waits for just what it needs', async () => {
    const workbench = scratchWorkbench();
    const api = apiOf(workbench);
    await api('values.set', valuesWith(['A1', 1], ['B1', 25]));
    const blockedIn = ({ steps }) =>
      steps.filter(({ verdict }) => verdict === 'blocked').map(({ standing }) => standing.reason);
    const before = await runOn(workbench, mixedBench(), ['TC_PCD_D_AFI', 'PCD.FIELD']);
    expect(before.cases[0].verdict).toBe('pass');
    expect(blockedIn(before.cases[1]).sort()).toEqual([
      expect.stringMatching(/coordinates of A2; A3; A4; A5; A6; A7; B2; B3\./),
      expect.stringMatching(/minimum field strength of range B/),
    ]);

    await api('limits.rule', {
      planId: plan.id,
      limitId: 'transit.pcd.rangeBField',
      ruling: { min: 5, reference: 'Ours' },
    });
    const [field] = (await runOn(workbench, mixedBench(), ['PCD.FIELD'])).cases;
    expect(field.steps.filter(({ verdict }) => verdict === 'fail').map(({ label }) => label)).toEqual([
      'Reference PICC 3, range B, Hmin of 5 A/m at 4.5 V',
    ]);
  });

  test('a campaign is judged again by the values that it froze', async () => {
    const workbench = scratchWorkbench();
    await apiOf(workbench)('values.set', valuesWith(['A1', 1]));
    const { campaign } = await runOn(workbench, mixedBench(), ['TC_PCD_D_AFI']);
    await apiOf(workbench)('values.set', valuesWith(['A1', 2]));
    const later = await runOn(workbench, mixedBench(), ['TC_PCD_D_AFI']);
    expect([campaign.outline.steps[0].positionId, later.cases[0].steps[0].positionId]).toEqual(['A1-1', 'A1-2']);

    const attempts = workbench.store.attempts.of(campaign.id);
    expect((await workbench.evaluateAgain(campaign, attempts[0])).verdict).toBe('pass');
    const path = join(scratchFolder(), 'a.cardbench');
    await writeBundle(workbench.store, campaign.id, path);
    const asSigned = {
      report: {},
      ...JSON.parse(JSON.stringify(resultsJson(campaign, attempts, resultsIn(workbench, campaign)))),
    };
    expect(await checkBundle(asSigned, path)).toMatchObject({ matches: true, judged: 1 });
    expect((await checkBundle({ ...asSigned, labValues: later.campaign.outline.labValues }, path)).differences).toEqual(
      ['The bundle and the report differ in the laboratory’s values.'],
    );
  });

  test.each([
    [valuesWith(['A1', 0], ['A1', 5]), /positions.1.name: It is listed twice/],
    [valuesWith(['A1', -1]), /zMm: Must be from 0 to 200 mm/],
    [{ planId: 'pxd', values: {} }, /takes no values/],
  ])('refuses %j', async (input, message) => {
    await expect(apiOf(scratchWorkbench())('values.set', input)).rejects.toThrow(message);
  });

  test('the report calls the simulated bench’s values examples', async (context) => {
    const { workbench, campaign } = await runSimulated({ ics, caseIds: ['PCD.FIELD', 'TC_PCD_D_PRO'] });
    const text = pagesOf(context, await draftReport(workbench, campaign.id, {})).join(' ');
    expect(text).toMatch(/Test positions EXAMPLE values of the simulated bench/);
    expect(text).toMatch(/range B, Hmin of 2.2 A\/m \(example\)/);
    expect(text).toMatch(/TC_PCD_D_PRO Management of proprietary.* NOT RUN/);
    expect(text).toMatch(/Open: the laboratory has yet to/);
  });
});

describe('a lab-defined case', () => {
  const twoSamples = { ...ics, samples: [{ id: 'G-1' }, { id: 'G-2' }] };

  test('stays open until each sample has its entry, and no later doubt lifts a fail', async () => {
    const { workbench, campaign, results } = await runSimulated({ ics: twoSamples, caseIds: ['TC_PCD_D_PRO'] });
    expect(results.verdict).toBe('not-run');
    const verdicts = [];
    for (const [sample, verdict] of [
      ['G-1', 'pass'],
      ['G-2', 'inconclusive'],
      ['G-2', 'fail'],
      ['G-2', 'inconclusive'],
      ['G-2', 'pass'],
    ]) {
      await apiOf(workbench)('cases.enter', {
        campaignId: campaign.id,
        caseId: 'TC_PCD_D_PRO',
        sample,
        entry: { ...ENTRY, verdict },
      });
      verdicts.push(workbench.store.campaigns.summary(campaign.id).verdict);
    }
    expect(verdicts).toEqual(['not-run', 'inconclusive', 'fail', 'fail', 'pass']);
  });

  test('keeps an entry that was made before the run', async () => {
    const workbench = scratchWorkbench();
    const campaign = createCampaign(workbench.store, {
      plan,
      ics,
      bench: mixedBench(),
      caseIds: ['TC_PCD_D_PRO', 'PCD.EMD'],
    });
    await apiOf(workbench)('cases.enter', { campaignId: campaign.id, caseId: 'PCD.EMD', entry: ENTRY });
    await workbench.startRun(campaign.id).stopped;
    expect(resultsIn(workbench, campaign).cases.map(({ verdict }) => verdict)).toEqual(['not-run', 'pass']);
  });

  test('refuses what is no complete entry for it', async () => {
    const { workbench, campaign } = await runSimulated({ ics: twoSamples, caseIds: ['TC_PCD_D_PRO', 'TC_PCD_D_AFI'] });
    const enter = (changes) =>
      apiOf(workbench)('cases.enter', {
        campaignId: campaign.id,
        caseId: 'TC_PCD_D_PRO',
        sample: 'G-1',
        entry: ENTRY,
        ...changes,
      });
    const empty = await workbench.uploads.begin('empty.txt', 0);
    await expect(enter({ caseId: 'TC_PCD_D_AFI' })).rejects.toThrow(/no lab-defined case "TC_PCD_D_AFI"/);
    await expect(enter({ sample: undefined })).rejects.toThrow(/Name one of the samples: G-1, G-2/);
    await expect(enter({ entry: { ...ENTRY, criteria: ' ' } })).rejects.toThrow(/criteria: Required/);
    await expect(enter({ fileIds: [empty] })).rejects.toThrow(/empty.txt is empty/);
    await expect(enter({ fileIds: Array(MAX_ATTACHMENTS + 1).fill(empty) })).rejects.toThrow(/at most 10 files/);
    expect(resultsIn(workbench, campaign).cases[1].verdict).toBe('not-run');
  });

  test('is typed in the terminal, printed in the report, and judged again from the bundle', async (context) => {
    const folder = scratchFolder();
    const { workbench, campaign } = await runSimulated({
      ics,
      caseIds: ['TC_PCD_D_PRO'],
      workbench: scratchWorkbench(folder),
    });
    const log = scratchFile('gate log.txt', 'REQA REQB');
    const input = 'By work instruction 12\nin A1\n\n\nIt polls on\n\nIt did <b>not</b>\n\nperhaps\nFail\n';
    const typed = cardbench(['enter', campaign.id, 'TC_PCD_D_PRO', '--attach', log, '--data', folder, '--json'], {
      input,
    });
    expect(typed).toMatchObject({
      status: 1,
      json: { verdict: 'fail' },
      stderr: expect.stringMatching(/Required.*Choose pass/s),
    });

    const { pdf } = await signed(workbench, campaign.id);
    const [report, bundle] = ['r.pdf', 'a.cardbench'].map((name) => join(folder, name));
    writeFileSync(report, pdf);
    await writeBundle(workbench.store, campaign.id, bundle);
    expect(cardbench(['verify', report, '--bundle', bundle, '--json']).json.bundle).toMatchObject({
      matches: true,
      judged: 1,
      files: 2,
    });
    expect(pagesOf(context, pdf).join(' ')).toMatch(
      /Procedure By work instruction 12 in A1 Criteria It polls on Evidence It did <b>not<\/b> Kept with the records: gate log.txt, 9 bytes/,
    );
  });
});
