import { campaignVerdict, runExample } from './support/steps.ts';
import { expect, test } from './support/test.ts';

test('a failed scenario opens at its frame, with expected against received', async ({ app }) => {
  const { page } = app;
  await runExample(page, { caseIds: ['M.6.4.1'], faults: [/sends R\(NAK\) where/] });
  await expect(campaignVerdict(page)).toHaveText('Fail');
  const deviation = page.getByRole('region', { name: 'Expected against received' });
  await expect(deviation).toContainText(
    /Expected\s*R\(ACK\) with block number 1\s*Received\s*R\(NAK\) with block number 1/,
  );
  await expect(page.getByRole('row', { name: /^✕/ })).toContainText('R(NAK)');
  await expect(page.getByRole('row', { name: /^✕/ })).toBeInViewport();
  await app.look('trace-failed');

  await page.getByLabel(/^Trace/).selectOption('Chained answer');
  await expect(deviation).toBeHidden();
  await expect(page.getByRole('table', { name: 'Frames' })).toContainText('FSC 256, FWI 4');
  await app.look('trace');
});
