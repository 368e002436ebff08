import { describe, expect, test } from 'vitest';
import { testerOn } from '../../drivers/sim/air.ts';
import { VirtualLine } from '../../drivers/sim/virtual-line.ts';
import { framesOf } from '../../testing/frames.ts';
import { AS_CARD, AS_READER } from '../iso14443/dialect.ts';
import { judge } from '../judging/judge.ts';
import { findingsOf, matchScenario } from './match.ts';
import { playScenario } from './play.ts';

const { signal } = new AbortController();
const table = (...steps) => ({ key: 'trial', title: 'Trial', timeout: 0.1, steps });
const block = (name, fields = {}) => ({ name, type: 'A', ...fields });
const echoed = { from: ['I-block'], field: 'number' };

/** The card's side: acknowledge a chain, answer with a wrong CRC, and wait to be told. */
const CARD = table(
  {
    expect: { name: 'I-block', chaining: false },
    meanwhile: [{ expect: { name: 'I-block', chaining: true }, reply: block('R(ACK)', { number: echoed }) }],
    reply: block('I-block', { number: echoed, inf: '9000', error: 'crc' }),
  },
  { expect: { name: 'R(NAK)', number: echoed }, orEnd: [{ name: 'S(DESELECT)' }] },
  { silence: 0.01 },
);
const command = [
  { send: block('I-block', { number: 0, chaining: true, inf: '00' }) },
  { expect: { name: 'R(ACK)', number: 0 } },
  { send: block('I-block', { number: 1, inf: 'B0' }) },
  { expect: { name: 'damaged I-block' } },
];

/** Plays one table as the reader against another as the card. */
async function between(reader, card = CARD) {
  const line = new VirtualLine();
  const play = (scenario, dialect, end) => playScenario(scenario, dialect, testerOn(end), signal).finally(end.leave);
  const [heard, sent] = await Promise.all([play(card, AS_CARD, line.tester), play(reader, AS_READER, line.device)]);
  return {
    recording: heard,
    card: matchScenario(card, AS_CARD, heard),
    reader: matchScenario(reader, AS_READER, sent),
  };
}
const nak = { send: block('R(NAK)', { number: 1 }) };

describe('a scenario', () => {
  test('plays from either end, and survives JSON', async () => {
    const { card, reader, recording } = await between(table(...command, nak), JSON.parse(JSON.stringify(CARD)));
    expect([card, reader]).toEqual([{ outcome: 'conforms' }, { outcome: 'conforms' }]);
    expect(recording.frames.map(({ hex }) => hex.slice(0, 2))).toEqual(['12', 'A2', '03', '03', 'B3']);
  });

  test.each([
    [
      [{ send: block('R(NAK)', { number: 0 }) }],
      2,
      'R(NAK) with block number 1 or S(DESELECT)',
      'R(NAK) with block number 0',
    ],
    [[{ send: block('R(NAK)', { number: 1, error: 'parity' }) }], 2, expect.any(String), 'damaged R(NAK)'],
    [[], 2, expect.any(String), 'nothing within 100 ms'],
    [[{ send: block('R(NAK)', { number: 1, after: 0.1001 }) }], 2, expect.any(String), 'nothing within 100 ms'],
    [[nak, nak], 3, 'silence for 10 ms', 'R(NAK) with block number 1'],
  ])('says what was expected and what came: %#', async (rest, step, expected, received) => {
    expect((await between(table(...command, ...rest))).card).toMatchObject({
      outcome: 'deviates',
      step,
      expected,
      received,
    });
  });

  test.each([
    ['just in time', block('R(NAK)', { number: 1, after: 0.0999 })],
    ['with an allowed ending', block('S(DESELECT)')],
  ])('conforms %s', async (_, send) => {
    expect((await between(table(...command, { send }))).card.outcome).toBe('conforms');
  });

  test('decides nothing about a device that was never heard', async () => {
    const { card, recording } = await between(table());
    expect(recording.end).toBe(0.1);
    expect(card).toEqual({ outcome: 'undecided', reason: 'the reader sent nothing at all' });
  });

  test.each([
    [1e-3, 101, 'nothing but REQA within 100 ms'],
    [0, 500, '500 other frames (REQA)'],
  ])('ends with a device that babbles every %d s', async (interval, most, received) => {
    const patient = table({ expect: { name: 'RATS' }, meanwhile: [{ expect: {} }] });
    const [reqa] = framesOf('A', '>26');
    let count = 0;
    const line = { receive: async () => ({ ...reqa, start: ++count * interval, end: count * interval }) };
    const recording = await playScenario(patient, AS_CARD, line, signal);
    expect(count).toBeLessThanOrEqual(most);
    expect(matchScenario(patient, AS_CARD, recording)).toMatchObject({ outcome: 'deviates', received });
  });

  test('stops when it is cancelled', async () => {
    await expect(playScenario(CARD, AS_CARD, {}, AbortSignal.abort(new Error('Stop')))).rejects.toThrow('Stop');
  });

  test.each([
    ['sent other bytes', ({ frames }) => (frames[3].hex = frames[1].hex), /did not send its I-block/],
    ['answered late', ({ frames }) => (frames[1].start += 1e-6), /did not send its R\(ACK\)/],
    ['stopped listening early', (recording) => (recording.end -= 1e-3), /ends too soon/],
  ])('blames no device if the tester %s', async (_, spoil, reason) => {
    const { recording } = await between(table(...command, nak));
    spoil(recording);
    expect(matchScenario(CARD, AS_CARD, recording)).toEqual({
      outcome: 'undecided',
      reason: expect.stringMatching(reason),
    });
  });

  test('is undecided where the device was free not to play along', async () => {
    const card = table({ expect: { name: 'PPS' }, premise: 'the reader has to send PPS' });
    expect((await between(table(nak), card)).card.reason).toBe(
      'the reader has to send PPS, but it sent R(NAK) with block number 1',
    );
  });

  test('reaches the judge as a sentence and as data', async () => {
    const limits = [{ id: 'x', quantity: 'scenario.deviations', unit: 'count', max: 0, status: 'confirmed' }];
    const verdictOf = (...matches) => judge(findingsOf(matches.map((match) => ({ scenario: CARD, match }))), limits);
    const [good, silent, unheard] = await Promise.all(
      [table(...command, nak), table(...command), table()].map((each) => between(each)),
    );
    expect(verdictOf(good.card).verdict).toBe('pass');
    expect(verdictOf(good.card, unheard.card)).toMatchObject({
      verdict: 'inconclusive',
      reason: 'Trial: the reader sent nothing at all.',
    });
    expect(verdictOf(unheard.card, silent.card)).toMatchObject({
      verdict: 'fail',
      reason:
        'Trial, step 2 of 3: expected R(NAK) with block number 1 or S(DESELECT), but received nothing within 100 ms.',
      measurements: [{ deviations: [{ trace: 'trial', frame: 4, received: 'nothing within 100 ms' }] }],
    });
  });
});
