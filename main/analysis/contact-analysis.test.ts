import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { block, card, framesOf, linesOf, reader, SESSION, TPDUS } from '../../core/iso7816/testing/lines.ts';
import { readCaptureFile } from '../../drivers/files/read.ts';
import { sigrokFiles, zipOf } from '../../drivers/files/testing/logic-writers.ts';
import { cardbench } from '../../testing/cli.ts';
import { corpusPath } from '../../testing/outside.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { analyseContacts, reportOnContacts } from './contact-analysis.ts';

function judged(parts, options) {
  const { io, clk, rst, ...base } = linesOf(framesOf(parts, options), options);
  const channels = Object.entries({ io, clk, rst }).map(([name, switching]) => ({ name, ...switching }));
  const file = { channels: [], notes: [], logic: { channels, ...base } };
  const { verdict, measurements } = reportOnContacts(file, analyseContacts(file, {}));
  return [verdict, ...measurements.filter((each) => each.verdict !== 'pass').map(({ name }) => name)];
}

const ONE_CLOCK = 1 / 372;
const T1 = card('3B8081210222');
const ifs = (end, kind, more) => end(block({ name: `S(IFS ${kind})`, inf: 'FE' }), more);

test.each([
  ['reader.resetLow', (by) => judged([card('3B00')], { lowClocks: 400 - by })],
  ['card.atrDelay', (by) => judged([card('3B00')], { atrClocks: 400 - by })],
  ['card.atrDelay', (by) => judged([card('3B00')], { atrClocks: 40_000 + by })],
  ['card.guard', (by) => judged([card('3B00', { spacing: 12 - by * ONE_CLOCK })])],
  ['reader.guard', (by) => judged([card('3B4005'), reader('FF00FF', { spacing: 17 - by * ONE_CLOCK })])],
  [
    'card.blockGuard',
    (by) => judged([T1, ifs(reader, 'request'), ifs(card, 'response', { delay: 22 - by * ONE_CLOCK })]),
  ],
  [
    'card.characterWait',
    (by) => judged([T1, ifs(reader, 'request'), ifs(card, 'response', { spacing: 15 + by * ONE_CLOCK })]),
  ],
  [
    'card.answerWait',
    (by) => judged([card('3B804001'), reader('0044000000'), card('9000', { delay: 960 + by * ONE_CLOCK })]),
  ],
  [
    'card.skew',
    (by) => judged([card('3B00'), reader('0044000000'), card('9000', { first: { skewEtu: 0.199 + by * 0.002 } })]),
  ],
])('%s passes on its limit, and fails one clock cycle beyond', (name, judge) => {
  expect([judge(0), judge(1)]).toEqual([['pass'], ['fail', name]]);
});

test('a record that is too coarse to count clock cycles leaves a delay on its limit undecided', () => {
  expect(judged([card('3B00')], { sampleInterval: 1 / 3.99e6 })[0]).toBe('inconclusive');
});

test('analyze prints the commands, and writes the frames', async () => {
  const lines = linesOf(framesOf(SESSION), { sampleInterval: 1 / 8e6 });
  const path = scratchFile('card.sr', await zipOf(sigrokFiles({ D0: lines.io, D1: lines.clk }, lines)));
  const csv = scratchFile('frames.csv', '');
  const { status, json } = cardbench(['analyze', path, '--io', '0', '--clk', '1', '--frames-csv', csv, '--json']);
  expect([status, json.contact.atr, json.contact.tpdus]).toEqual([0, '3B1013', TPDUS]);
  expect(readFileSync(csv, 'utf8')).toMatch(/,reader,0x00A4000C02,Header,SELECT,/);
});

test('every character of a real SIM is found where its author found it', async (context) => {
  const truth = JSON.parse(readFileSync(corpusPath(context, 'contact', 'characters.json'), 'utf8'));
  const { frames } = analyseContacts(
    await readCaptureFile(corpusPath(context, 'contact', 'sim_atr_pps_t0_excerpt.sr')),
    {},
  );
  const found = frames.flatMap(({ characters }) =>
    characters.map(({ start, byte }) => [Math.round(start * truth.sample_rate), byte]),
  );
  expect(found).toEqual(truth.characters.map(({ start_sample, byte }) => [start_sample, Number.parseInt(byte, 16)]));
});
