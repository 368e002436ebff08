import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PDF } from '@libpdf/core';
import { simulatedBench } from '../core/bench/bench-config.ts';
import type { Attempt, Campaign } from '../core/campaign/campaign.ts';
import { resultsOf } from '../core/campaign/results.ts';
import type { Search } from '../core/records/search.ts';
import { DATABASE_NAME, type Store } from '../db/store.ts';
import { readJsonFile } from '../drivers/files/small-file.ts';
import { createCampaign, rolesOf } from '../main/campaign/create.ts';
import { examplePath } from '../main/paths.ts';
import { draftReport } from '../main/report/issue.ts';
import { Workbench } from '../main/workbench.ts';
import { planById } from '../plans/plans.ts';
import { type Benchmark, bestOf, costOf, type Result } from './benchmark.ts';

const CAMPAIGNS = 10_000;
const MEASUREMENTS = 1_000_000;
const REPORT_PAGES = 200;

const SEARCHES: Record<string, Search> = {
  'the newest': {},
  'by applicant and sample': { query: 'applicant 17 sn-4217' },
  'with no match': { query: 'nothing' },
  'by verdict and date': { verdict: 'fail', from: '2021-01-01', to: '2021-06-30' },
  'by instrument since calibration': { instrument: 'scope 3', sinceCalibration: true },
};

/** Copies of the model's first steps, under other names, dates and instruments. */
function fill(store: Store, model: Campaign, attempts: readonly Attempt[]): void {
  const kept: Attempt[] = [];
  for (let count = 0; count < MEASUREMENTS / CAMPAIGNS; count += kept.at(-1)!.measurements.length)
    kept.push(attempts[kept.length]!);
  const outline = { ...model.outline, steps: model.outline.steps.slice(0, kept.length) };
  const add = (index: number): void => {
    const createdAt = new Date(Date.UTC(2020, 0, 1, 5 * index)).toISOString();
    const scope = {
      driver: 'operator',
      equipment: `Scope ${index % 8}`,
      calibratedOn: `${createdAt.slice(0, 4)}-01-01`,
    } as const;
    const ics = {
      ...model.ics,
      applicant: { name: `Applicant ${index % 300}`, address: '-' },
      samples: [{ id: `SN-${index}` }],
    };
    const id = `copy-${index}`;
    store.campaigns.add({ ...model, id, createdAt, ics, outline, bench: { ...model.bench, roles: { scope } } });
    for (const attempt of kept) store.attempts.add(id, attempt);
    store.campaigns.setProgress(id, {
      verdict: index % 10 ? 'pass' : 'fail',
      stepsDone: kept.length,
      testedAt: createdAt,
    });
  };
  for (let start = 0; start < CAMPAIGNS; start += 500)
    store.atomically(() => Array.from({ length: 500 }, (_, index) => add(start + index)));
}

/** The model with its cases repeated under new numbers, as no plan's report is this long. */
function lengthened(store: Store, model: Campaign, attempts: readonly Attempt[], copies: number): string {
  const id = `${model.id}-${copies}`;
  const each = <Item>(items: readonly Item[], copy: (item: Item, mark: string) => Item): Item[] =>
    Array.from({ length: copies }, (_, index) => items.map((item) => copy(item, `${index + 1}~`))).flat();
  const cases = each(model.outline.cases, (testCase, mark) => ({ ...testCase, id: mark + testCase.id }));
  const steps = each(model.outline.steps, (step, mark) => ({
    ...step,
    id: mark + step.id,
    caseId: mark + step.caseId,
  }));
  store.atomically(() => {
    store.campaigns.add({ ...model, id, outline: { ...model.outline, cases, steps } });
    for (const attempt of each(attempts, (made, mark) => ({ ...made, stepId: mark + made.stepId })))
      store.attempts.add(id, attempt);
  });
  return id;
}

async function reportResults(workbench: Workbench, model: Campaign): Promise<Result[]> {
  const attempts = workbench.store.attempts.of(model.id);
  // The copies' plots are measured afresh from the model's own steps.
  workbench.evaluateAgain = (campaign, attempt) =>
    Workbench.prototype.evaluateAgain.call(workbench, campaign, {
      ...attempt,
      stepId: attempt.stepId.replace(/^\d+~/, ''),
    });
  async function timed(id: string): Promise<{ seconds: number; pages: number; attempts: number }> {
    await Promise.all([workbench.worker.stop(), workbench.reportWorker.stop()]);
    const started = performance.now();
    const pdf = await draftReport(workbench, id, {});
    return {
      seconds: (performance.now() - started) / 1e3,
      pages: (await PDF.load(pdf)).getPageCount(),
      attempts: workbench.store.attempts.count(id),
    };
  }
  const one = await timed(model.id);
  let long = one;
  for (let copies = Math.ceil(REPORT_PAGES / one.pages); long.pages < REPORT_PAGES; copies++)
    long = await timed(lengthened(workbench.store, model, attempts, copies));
  return [
    { what: `${model.ics.plan}: its report of ${one.pages} pages`, value: one.seconds, unit: 's' },
    {
      what: `Lengthened to ${long.pages} pages and ${long.attempts} attempts`,
      value: long.seconds,
      unit: 's',
      atMost: 10,
    },
    { what: 'The long one against the short one', value: long.seconds / one.seconds, unit: '× baseline' },
  ];
}

async function simulated(workbench: Workbench, planId: string): Promise<Campaign> {
  const plan = planById(planId);
  const ics = await readJsonFile(examplePath(plan.example));
  const campaign = createCampaign(workbench.store, { plan, ics, bench: simulatedBench(rolesOf(plan)) });
  await workbench.startRun(campaign.id).stopped;
  return campaign;
}

function readWhole(path: string): void {
  const [file, piece] = [openSync(path, 'r'), Buffer.alloc(2 ** 22)];
  while (readSync(file, piece) > 0);
  closeSync(file);
}

export const benchmark: Benchmark = {
  title: 'a store of 10,000 campaigns and a million measurements',
  async run(folder) {
    await using workbench = new Workbench(folder);
    const { store } = workbench;
    const model = await simulated(workbench, 'epassport-reader');
    const attempts = store.attempts.of(model.id);
    fill(store, model, attempts);

    const open = (id: string) => () => costOf(() => resultsOf(store.campaigns.get(id), store.attempts.of(id)));
    const database = join(folder, DATABASE_NAME);
    const { baseline, ...costs } = bestOf(3, {
      baseline: () => costOf(() => readWhole(database)),
      ...Object.fromEntries(
        Object.entries(SEARCHES).map(([what, search]) => [
          `Search ${what}`,
          () => costOf(() => store.archive.search(search)),
        ]),
      ),
      'Open a small campaign': open('copy-5000'),
      [`Open a campaign of ${attempts.length} steps`]: open(model.id),
    });
    const slowest = Math.max(...Object.values(costs).map(({ seconds }) => seconds));
    return [
      { what: 'Size of the database', value: statSync(database).size / 2 ** 20, unit: 'MiB' },
      ...Object.entries(costs).map(([what, { seconds }]) => ({ what, value: seconds * 1e3, unit: 'ms', atMost: 100 })),
      { what: 'The slowest, against reading the file once', value: slowest / baseline!.seconds, unit: '× baseline' },
      ...(await reportResults(workbench, await simulated(workbench, 'contact-card'))),
      ...(await reportResults(workbench, model)),
    ];
  },
};
