import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runSimulated, scratchWorkbench } from '../../testing/campaigns.ts';
import { apiOf, signed, smallIcs } from '../../testing/lab.ts';
import { pagesOf } from '../../testing/pdf.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { draftReport } from './issue.ts';

const HOSTILE = `=cmd|' /C calc'!A0 <b>"x"</b> ../..\\a`;

test('a report has the lab, the tallies, the marks on every page, and its results attached', async (context) => {
  const workbench = scratchWorkbench();
  await apiOf(workbench)('lab.set', {
    name: 'Prüflabor Łódź',
    address: 'Οδός 1\nМосква',
    numbering: 'TR/{year}/{nnn}',
    firstNumber: 41,
  });
  const { campaign } = await runSimulated({
    workbench,
    ics: smallIcs(),
    caseIds: ['M.4.1', 'M.4.3.1'],
    faults: ['long-pause'],
  });
  const head = workbench.store.trail.head();
  const { pdf, report } = await signed(workbench, campaign.id);
  expect(report.number).toBe(`TR/${new Date().getUTCFullYear()}/041`);

  const pages = pagesOf(context, pdf);
  for (const [index, page] of pages.entries())
    for (const mark of ['SIMULATED', `Page ${index + 1} of ${pages.length}`, report.number, 'Prüflabor Łódź'])
      expect(page).toContain(mark);
  for (const text of [
    'FAIL',
    'Failed: M.4.3.1',
    'Οδός 1 Москва',
    'not an accredited report',
    'PAdES B-B',
    head.hash.slice(0, 8),
    'does not cover',
  ])
    expect(pages[0]).toContain(text);
  for (const text of [
    'SN-0001: 20 of 20',
    'PCD design type',
    'Simple acceptance',
    'Measurement positions',
    'Worst case:',
    'End of report',
  ])
    expect(pages.join()).toContain(text);

  const json = scratchFile('results.json', '');
  execFileSync('pdfdetach', ['-save', '1', '-o', json, scratchFile('r.pdf', pdf)]);
  expect(JSON.parse(readFileSync(json, 'utf8'))).toMatchObject({
    verdict: 'fail',
    simulated: true,
    report: { audit: head },
  });
});

test('hostile text stays text in the PDF, the CSV, the XML and the search', async (context) => {
  const ics = smallIcs({
    applicant: { name: HOSTILE, address: HOSTILE },
    product: { name: HOSTILE },
    samples: [{ id: '"><x>&=1' }],
  });
  const { workbench, campaign } = await runSimulated({ ics, caseIds: ['M.4.1'] });
  const api = apiOf(workbench);
  const [front] = pagesOf(context, await draftReport(workbench, campaign.id, {}));
  expect(front).toContain(HOSTILE);
  expect(front).toContain('DRAFT, NOT SIGNED');

  const exported = async (format) => {
    const { fileId } = await api('campaigns.export', { campaignId: campaign.id, format });
    return Buffer.from(await api('files.read', { fileId, offset: 0 })).toString();
  };
  expect(await exported('csv')).toContain(`,"'${HOSTILE.replaceAll('"', '""')}",`);
  const xml = await exported('junit');
  expect(xml).toContain('sample &#34;&#62;&#60;x&#62;&#38;=1');
  expect(xml).toContain('tests="20" failures="0" errors="0"');
  expect(JSON.parse(await exported('json')).ics.product.name).toBe(HOSTILE);
  expect(await api('campaigns.search', { query: HOSTILE })).toHaveLength(1);
  expect(await api('campaigns.search', { query: "%' OR 1=1 --" })).toEqual([]);

  const { name, path } = workbench.uploads.get(await api('files.begin', { name: '../../con.txt', size: 0 }));
  expect([name, path.includes('/../')]).toEqual(['../../con.txt', false]);
});

test('the longest texts that the forms take are printed whole', async (context) => {
  const lines = (count) => `${'x\n'.repeat(count)}LAST${count}`;
  const samples = Array.from({ length: 20 }, (_, index) => ({ id: `${index}`.padEnd(40, 'W') }));
  const ics = smallIcs({
    applicant: { name: 'W'.repeat(200), address: lines(190) },
    product: { name: 'P', description: lines(990) },
    samples,
  });
  const { workbench, campaign } = await runSimulated({ ics, caseIds: ['M.4.1'] });
  const text = pagesOf(context, await draftReport(workbench, campaign.id, { deviations: lines(900) })).join();
  for (const end of ['LAST190', 'LAST990', 'LAST900', 'End of report']) expect(text).toContain(end);
  expect(text.match(/20 of 20/g)).toHaveLength(20);
});
