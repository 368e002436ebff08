import { describe, expect, test } from 'vitest';
import { decodeLines } from '../../core/iso7816/decode/decode.ts';
import { linesOf } from '../../core/iso7816/testing/lines.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { simulatorOf } from '../sim/simulator.ts';
import { manualPlayers } from './manual-players.ts';

const first = (_, index) => index === 0;
const ics = exampleIcs('contact-card');

/** Gives the texts in turn to the prompts that ask for one. */
function byHand(given, caseId, load, texts = [], keep = first) {
  const prompts = [];
  async function ask(prompt, accept) {
    prompts.push(prompt);
    const { kind } = prompt.input ?? {};
    return accept(kind === 'file' ? { file: { name: 'recording', path: '' } } : { text: kind && texts.shift() });
  }
  return performCase(given, caseId, () => manualPlayers({ ask }, load), keep).then((outcome) => ({
    ...outcome,
    prompts,
  }));
}

/** The evidence of a simulated step, with its line turned into edges and decoded again. */
async function recorded(given, caseId, faults = [], keep = first) {
  const { evidence } = await performCase(given, caseId, (device) => simulatorOf(device).open(faults), keep);
  const { frames } = Object.values(evidence).find(({ kind }) => kind === 'contact-trace');
  const captures = Object.values(evidence).filter(({ kind }) => kind === 'capture');
  const decoded = decodeLines(linesOf(frames, { sampleInterval: 20e-9 }));
  return { contactLine: async () => decoded, waveform: async () => captures.shift().waveform };
}

describe('a recording stands in for a test that only needs traffic', () => {
  test('and is judged by its timing', async () => {
    expect((await byHand(ics, '7.3.1', await recorded(ics, '7.3.1'))).verdict).toBe('pass');
    expect((await byHand(ics, '7.2.1', await recorded(ics, '7.2.1', ['skewed-t0']))).reason).toMatch(
      /Deviation of an edge is 0.26/,
    );
  });

  test('but only for its own protocol, etu and commands', async () => {
    const load = await recorded(ics, '7.2.1');
    const other = exampleIcs('contact-card', { testScenario: [{ command: '00B0000001' }] });
    const outcomes = [
      await byHand(ics, '7.3.1', load),
      await byHand(ics, '7.2.1', load, [], (_, n) => n === 1),
      await byHand(other, '7.2.1', load),
    ];
    expect(outcomes.map(({ verdict, reason }) => `${verdict} ${reason}`)).toEqual(
      [/is of T=0/, /is at F = 372, D = 1/, /lacks the answered command 00 B0 00 00 01/].map((words) =>
        expect.stringMatching(`^inconclusive .*${words.source}`),
      ),
    );
  });

  test('and not for one that must steer the line', async () => {
    expect(await byHand(ics, '7.3.6', {})).toMatchObject({
      verdict: 'blocked',
      reason: expect.stringMatching(/can send any characters/),
    });
  });
});

test('a reader’s clock is judged from imported captures, at a corner that the operator sets', async () => {
  const reader = exampleIcs('contact-reader', { voltageClasses: ['A'], rates: [] });
  const { reason, prompts } = await byHand(reader, '8.4', await recorded(reader, '8.4', ['clock-glitch']));
  expect(reason).toMatch(/duty cycle, of each cycle is 25/);
  expect(prompts.map(({ detail }) => detail).join()).toMatch(
    /CLK, VCC .* at 1 GS\/s.*Set class A, ICC 60 mA, load on CLK when high 100 µA/,
  );
});

test('a profile is typed or imported, and a slip is refused', async () => {
  const load = { heights: async () => [0.78, 0.84, 0.78] };
  const typed = (heights) => ['Type them', heights];
  const level = ['0,5', ...typed('0,78 0,80 0,70 0,79'), ...typed('0.78, 0.80, 0.78'), ...typed('0;0.01;0 mm')];
  expect((await byHand(ics, '5.4', load, [...level, ...typed('0.78 0.8 0.78')])).verdict).toBe('pass');
  expect((await byHand(ics, '5.4', load, [...level, 'Import a file'])).reason).toMatch(/Highest point.* 0.06 mm/);
  expect((await byHand(ics, '5.4', load, ['0.5', ...typed('0.78 80 0.78')])).reason).toMatch(/80 cannot be right/);
});

test('the resistance is typed in mΩ, and may be 500', async () => {
  const verdicts = [];
  for (const text of ['500', '501 mΩ', '0.6']) verdicts.push((await byHand(ics, '5.3', {}, [text])).verdict);
  expect(verdicts).toEqual(['pass', 'fail', 'error']);
});
