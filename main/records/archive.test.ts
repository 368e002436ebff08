import { expect, test } from 'vitest';
import { runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { cardbench } from '../../testing/cli.ts';
import { apiOf, calibratedBench, signed, smallIcs, today } from '../../testing/lab.ts';

test('campaigns are found by each of their marks', async () => {
  const workbench = scratchWorkbench();
  const api = apiOf(workbench);
  const ics = smallIcs({ applicant: { name: 'Prüflabor Łódź', address: '-' }, samples: [{ id: 'XY-42' }] });
  const failed = (await runSimulated({ workbench, ics, caseIds: ['M.4.1'], faults: ['weak-corner'] })).campaign;
  const { report } = await signed(workbench, failed.id);
  const byHand = await api('campaigns.create', {
    ics: smallIcs(),
    bench: calibratedBench({ calibratedOn: '2024-06-01' }),
  });
  const model = workbench.store.campaigns.get(byHand);
  const oldBench = calibratedBench({ calibratedOn: '2023-06-01' });
  workbench.store.campaigns.add({ ...model, id: 'old', createdAt: '2024-05-31T23:59:00.000Z', bench: oldBench });

  const found = async (search) => (await api('campaigns.search', search)).map(({ id }) => id);
  for (const search of [{ query: 'pruflabor LODZ' }, { query: 'xy-42' }, { query: report.number }, { verdict: 'fail' }])
    expect(await found(search)).toEqual([failed.id]);
  expect(await found({ plan: 'epassport-chip' })).toEqual([]);
  expect(await found({ from: today() })).toEqual([byHand, failed.id]);
  expect(await found({ from: '2024-05-31', to: '2024-05-31' })).toEqual(['old']);
  expect(await found({ instrument: 's-meter' })).toEqual([byHand, 'old']);
  expect(await found({ instrument: 's-meter', sinceCalibration: true })).toEqual([byHand]);
  expect(cardbench(['search', 'łódź', '--data', workbench.store.folder, '--json']).json).toMatchObject([
    { id: failed.id, reports: [report.number] },
  ]);
});

test('a comparison gives both verdicts and the change in margin', async () => {
  const workbench = scratchWorkbench();
  const run = async (more) =>
    (await runSimulated({ workbench, ics: smallIcs(), caseIds: ['M.4.1'], ...more })).campaign.id;
  const [before, after] = [await run({ faults: ['weak-corner'] }), await run({ caseIds: ['M.4.1', 'M.5.2'] })];
  const { cases, simulated } = await apiOf(workbench)('campaigns.compare', { before, after });
  expect([simulated, ...cases.map((each) => [each.id, each.before, each.after])]).toEqual([
    true,
    ['M.4.1', 'fail', 'pass'],
    ['M.5.2', undefined, 'pass'],
  ]);
  const hmin = cases[0].margins.find(({ name }) => name === 'pcd.vdcAtHmin');
  expect([hmin.before < 0, hmin.after > 0, hmin.change]).toEqual([true, true, hmin.after - hmin.before]);
});
