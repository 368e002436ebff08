import { describe, expect, test } from 'vitest';
import { simulatedBench } from '../../core/bench/bench-config.ts';
import { scratchWorkbench } from '../../testing/campaigns.ts';
import {
  answerAll,
  apiOf,
  calibratedBench,
  PASSPHRASE as password,
  signed,
  smallIcs,
  today,
} from '../../testing/lab.ts';
import { pagesOf } from '../../testing/pdf.ts';
import { importBundle } from './bundle-import.ts';

const planId = 'epassport-reader';
const ROOM = { celsius: 23, humidityPercent: 50 };

async function laboratory() {
  const workbench = scratchWorkbench();
  const api = apiOf(workbench);
  await api('lab.set', { name: 'Example Laboratory', address: 'Here', accreditation: 'Example Body 123' });
  await api('people.set', { name: 'First', duties: ['administrator', 'operator', 'reviewer'], password });
  await api('people.set', { name: 'Second', duties: ['reviewer'], password });
  const rule = async (limitId, changes = {}) => {
    const { min, max } = (await api('limits.list', { planId })).find(({ id }) => id === limitId);
    await api('limits.rule', { planId, limitId, ruling: { min, max, reference: 'Procedure 7', ...changes } });
  };
  // The password has been tried elsewhere; scrypt is slow by design.
  const become = (name) => Object.assign(workbench.store.trail, { actor: name });
  return { workbench, api, rule, become };
}

async function tested(lab, { bench = calibratedBench(), ...more } = {}) {
  const { workbench, api } = lab;
  const campaignId = await api('campaigns.create', {
    ics: smallIcs(),
    bench,
    caseIds: ['M.4.1'],
    purpose: 'accredited',
    ...more,
  });
  await answerAll(workbench, workbench.startRun(campaignId));
  const review = (act, input = {}) =>
    api(`review.${act}`, { campaignId, attemptCount: workbench.store.attempts.count(campaignId), ...input });
  return {
    campaignId,
    review,
    record: (reading = ROOM) => api('records.setEnvironment', { campaignId, date: today(), ...reading }),
    obstacles: async (topic) =>
      (await api('records.get', { campaignId })).obstacles.filter((each) => !topic || each.topic === topic),
  };
}

async function approved(lab) {
  await lab.rule('m.setVoltage');
  const campaign = await tested(lab);
  await campaign.record();
  await campaign.review('submit');
  lab.become('Second');
  await campaign.review('approve');
  return campaign;
}

describe('what stands in the way', () => {
  test('simulated evidence', async () => {
    const lab = await laboratory();
    const { campaignId, obstacles } = await tested(lab, {
      bench: simulatedBench(Object.keys(calibratedBench().roles)),
    });
    expect(await obstacles('simulated')).toHaveLength(1);
    await expect(signed(lab.workbench, campaignId)).rejects.toThrow(/simulated evidence/);
  });

  test('a calibration holds up to its last day', async () => {
    const lab = await laboratory();
    const day = (offset) => new Date(Date.now() + offset * 86_400_000).toISOString().slice(0, 10);
    const count = async (calibration) =>
      (await (await tested(lab, { bench: calibratedBench(calibration) })).obstacles('calibration')).length;
    expect([
      await count({ calibrationDue: day(0) }),
      await count({ calibrationDue: day(-1) }),
      await count({}),
      await count({ calibratedOn: day(1), calibrationDue: day(9) }),
    ]).toEqual([0, 3, 3, 3]);
  });

  test('the environment, unrecorded or beyond Table M.2', async () => {
    const { record, obstacles } = await tested(await laboratory());
    expect((await obstacles('environment'))[0].text).toMatch(/not recorded/);
    for (const [celsius, humidityPercent, count] of [
      [20, 25, 0],
      [26, 75, 0],
      [19.9, 50, 1],
      [26.1, 50, 1],
      [23, 24.9, 1],
      [23, 75.1, 1],
    ]) {
      await record({ celsius, humidityPercent });
      expect(await obstacles('environment')).toHaveLength(count);
    }
  });

  test('an unconfirmed limit, until the lab confirms the very bounds that were used', async () => {
    const lab = await laboratory();
    const { obstacles } = await tested(lab);
    expect(await obstacles('limit')).toEqual([
      { topic: 'limit', text: expect.stringMatching(/set voltage.* is assumed/) },
    ]);
    await lab.rule('m.setVoltage');
    expect(await obstacles('limit')).toEqual([]);

    await lab.rule('m.hmin', { min: 9 });
    expect((await obstacles('limit'))[0].text).toMatch(/corrected since/);
    const { campaignId } = await tested(lab);
    expect(lab.workbench.store.campaigns.summary(campaignId).verdict).toBe('fail');
    expect(lab.workbench.store.campaigns.get(campaignId).limits[0].ruling).toMatchObject({
      act: 'corrected',
      by: 'First',
    });
  });
});

test('whoever ran it cannot approve it, and an approval lapses with any change', async () => {
  const lab = await laboratory();
  const { campaignId, review, record, obstacles } = await approved(lab);
  expect(await obstacles()).toEqual([]);

  lab.become('First');
  await record();
  await expect(signed(lab.workbench, campaignId)).rejects.toThrow(/not approved/);
  await review('submit');
  await expect(review('approve')).rejects.toThrow(/First ran steps/);
  lab.become('Second');
  await expect(review('approve', { attemptCount: 1 })).rejects.toThrow(/changed since/);
  await review('sendBack', { cases: [{ id: 'M.4.1', comment: 'Again, please' }] });
  await expect(review('approve')).rejects.toThrow(/not waiting/);

  lab.become('First');
  await review('submit');
  await lab.api('run.repeatCase', { campaignId, caseId: 'M.4.1' });
  await answerAll(lab.workbench, lab.workbench.runner);
  lab.become('Second');
  await expect(review('approve')).rejects.toThrow(/not waiting/);
});

test('an approval does not travel in a bundle', async () => {
  const lab = await laboratory();
  const { campaignId } = await approved(lab);
  const { fileId } = await lab.api('campaigns.export', { campaignId, format: 'bundle' });
  const other = await laboratory();
  await other.rule('m.setVoltage');
  await importBundle(other.workbench.store, lab.workbench.uploads.get(fileId).path);
  await expect(signed(other.workbench, campaignId)).rejects.toThrow(/not approved/);
  await expect(other.api('review.approve', { campaignId, attemptCount: 20 })).rejects.toThrow(/First ran steps/);
  other.become('Second');
  await other.api('review.approve', { campaignId, attemptCount: 20 });
  expect((await signed(other.workbench, campaignId)).report.verdict).toBe('pass');
});

test('an amendment is a new report that names the old one and its reason', async (context) => {
  const lab = await laboratory();
  await lab.api('budgets.set', {
    bench: 'Manual bench',
    budget: [{ unit: 'V', source: 'Voltmeter', value: 0.02, relative: false, distribution: 'expanded' }],
  });
  const { campaignId } = await approved(lab);
  const first = await signed(lab.workbench, campaignId);
  await expect(signed(lab.workbench, campaignId)).rejects.toThrow(/has to give its reason/);
  const second = await signed(lab.workbench, campaignId, { amendmentReason: 'The place was wrong.', place: 'Hall 2' });
  expect(second.report.amends).toBe(first.report.number);
  expect(Buffer.from(await lab.api('reports.pdf', { campaignId, number: first.report.number })).equals(first.pdf)).toBe(
    true,
  );

  const text = pagesOf(context, second.pdf).join();
  for (const part of [
    'Amended test report',
    `Replaces ${first.report.number}`,
    'The place was wrong.',
    'Example Body 123',
    'Tested by First',
    'approved by Second',
    '± 0.02 V',
    'Procedure 7',
    '23 °C 50 % First',
  ])
    expect(text).toContain(part);
  expect(text).not.toContain('SIMULATED');
});

test('a guard band needs a budget, and then decides', async () => {
  const lab = await laboratory();
  await expect(tested(lab, { decisionRule: 'guarded' })).rejects.toThrow(/needs an uncertainty budget/);
  await lab.api('budgets.set', {
    bench: 'Manual bench',
    budget: [{ unit: 'V', source: 'Meter', value: 2, relative: false, distribution: 'expanded' }],
  });
  const verdictUnder = async (decisionRule) =>
    lab.workbench.store.campaigns.summary((await tested(lab, { decisionRule })).campaignId).verdict;
  expect([await verdictUnder('simple'), await verdictUnder('guarded'), await verdictUnder('four-way')]).toEqual([
    'pass',
    'fail',
    'inconclusive',
  ]);
});
