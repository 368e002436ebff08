import { expect, test } from 'vitest';
import { outlineOf } from '../../core/plan/outline.ts';
import { cardBench } from '../../drivers/sim/card/card-bench.ts';
import { SOUND_PLAIN_CARD } from '../../drivers/sim/card/card-model.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { transitCard as plan } from './plan.ts';

const ics = (declarations) => exampleIcs(plan.id, declarations);
const built = (changes) => (design) => cardBench(design, { ...SOUND_PLAIN_CARD, ...changes });

test.each([
  [1, 7.5],
  [2, 8.5],
  [3, 8.5],
])('class %i is tested in the field strengths of 5.4', (piccClass, most) => {
  const { steps } = outlineOf(plan, parseIcs(plan, ics({ piccClass, types: ['B'] })), ['TC_PICC_D_RFU']);
  expect(steps.map(({ label }) => Number(/([\d.]+) A\/m/.exec(label)[1]))).toEqual([1.5, 2, 2.5, 3.5, 4.5, 6, most]);
});

test.each([
  [1, 18.3, 'pass'],
  [1, 17.6, 'fail'],
  [3, 14.3, 'pass'],
  [3, 13.7, 'fail'],
])('class %i with %f mV at 1.5 A/m: %s', async (piccClass, millivolts, verdict) => {
  const card = built({ sidebandVolts: millivolts / 1000, sidebandFall: 0 });
  expect((await performCase(ics({ piccClass }), 'PICC.LMA', card, (_, index) => index === 0)).verdict).toBe(verdict);
});

test('a card has 5 ms to start, not the 10 ms of a passport', async () => {
  const verdictWith = async (startUp) =>
    (await performCase(ics({ types: ['A'] }), 'PICC.POLLING', built({ startUp }), (_, index) => index < 2)).verdict;
  expect([await verdictWith(4.99e-3), await verdictWith(5.01e-3)]).toEqual(['pass', 'fail']);
});

test('a TEST_COMMAND2 whose answer is short leaves the test of frame sizes undecided', async () => {
  const other = (design) => built({})({ ...design, application: { kind: 'plain', longCommand: '' } });
  expect(await performCase(ics(), 'PICC.FSD', other)).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(/TEST_COMMAND2 has only 2 bytes/),
  });
});

test('commands may be typed with spaces, in lower case, and after a preparation', async () => {
  const commands = { basic: '00 a4 04 00 05 f0 00 00 00 01', long: '00 b0 00 00 a0', preparation: ['00 a4 00 00'] };
  expect((await performCase(ics({ commands }), 'PICC.CHAIN-OUT', built({}))).verdict).toBe('pass');
});

test.each([
  [{ piccClass: 4 }, /Choose class 1, 2 or 3/],
  [{ bitRates: { toCard: [212] } }, /106 kbit\/s is mandatory/],
  [{ commands: { basic: '00A404', long: '00B0000000' } }, /commands.basic/],
])('refuses %j', (declarations, message) => {
  expect(() => parseIcs(plan, ics(declarations))).toThrow(message);
});
