import { describe, expect, test } from 'vitest';
import { exchangesIn } from '../exchanges.ts';
import { follow, timingsOf, violationsIn } from '../rules.ts';
import { block, card, framesOf, linesOf, reader, SESSION, TPDUS } from '../testing/lines.ts';
import { decodeLines } from './decode.ts';

function decoded(parts, { edit = (lines) => lines, ...options } = {}) {
  const { frames, ...rest } = decodeLines(edit(linesOf(framesOf(parts, options), options)));
  const followed = follow(frames);
  const timings = ['card', 'reader'].flatMap((end) =>
    timingsOf([{ frames: followed, resolution: rest.resolution }], end),
  );
  return {
    ...rest,
    names: followed.map(({ from, message }) => `${from} ${message.name}`),
    commands: exchangesIn(followed).map(({ command, response }) => command + response),
    violations: violationsIn(followed),
    values: (name) => timings.find((each) => each.name === name)?.instances.map(({ value }) => value),
  };
}

describe('T=0', () => {
  test('follows the PPS, and takes NULL and single bytes apart from the data', () => {
    const { commands, violations, problems, values } = decoded(SESSION);
    expect([commands, violations, problems]).toEqual([TPDUS, [], []]);
    expect([values('reader.resetLow'), values('card.atrDelay')]).toEqual([[500], [1000]]);
    expect(Math.min(...values('card.guard'))).toBe(12);
  });

  test('reads the inverse convention, and the specific mode', () => {
    const { commands } = decoded([card('3F90131000'), ...SESSION.slice(3)], { convention: 'inverse' });
    expect(commands).toEqual(TPDUS);
  });

  test('does without RST and CLK, but then times nothing', () => {
    const { commands, resolution, notes } = decoded(SESSION, { edit: ({ clk: _, rst: __, ...lines }) => lines });
    expect([commands, resolution, notes]).toEqual([TPDUS, undefined, [expect.stringMatching(/Without CLK/)]]);
  });

  test('says so where CLK is another signal', () => {
    const { commands, problems } = decoded(SESSION, { edit: (lines) => ({ ...lines, clk: lines.rst }) });
    expect([commands, problems]).toEqual([TPDUS, [expect.stringMatching(/not 372/)]]);
  });

  test('is not upset by a clock that slows down', () => {
    const slowed = ({ startsHigh, edges }) => ({
      startsHigh,
      edges: edges.map((time) => (time > 0.012 ? 2 * time - 0.012 : time)),
    });
    const edit = (lines) => ({ ...lines, io: slowed(lines.io), clk: slowed(lines.clk), end: 2 * lines.end });
    const { commands, values } = decoded(SESSION, { edit });
    expect(commands).toEqual(TPDUS);
    expect(Math.min(...values('reader.guard'))).toBe(12);
  });

  test('finds a warm reset without RST, and does not take data for one', () => {
    const again = [card('3B00', { clocks: 372 }), reader('00D6000002'), card('D6'), reader('3B00'), card('9000')];
    const { names, commands } = decoded([...SESSION, ...again]);
    expect(names.filter((name) => name.endsWith('reset'))).toEqual(['reader cold reset', 'reader warm reset']);
    expect(commands).toEqual([...TPDUS, '00D60000023B009000']);
  });

  test('times an error signal and the repetition, and leaves the refused character out', () => {
    const first = { badParity: true, errorSignal: { afterEtu: 10.6, lengthEtu: 1.25 } };
    const { commands, values, violations } = decoded([
      card('3B00'),
      reader('000044000000', { first, spacing: 13 }),
      card('9000'),
    ]);
    expect(commands).toEqual(['00440000009000']);
    expect([values('card.errorSignalStart')[0], values('card.errorSignalLength')[0]]).toEqual([
      expect.closeTo(10.6),
      expect.closeTo(1.25),
    ]);
    expect(values('reader.repetition')).toEqual([13]);
    expect(violations).toMatchObject([{ by: 'reader', expected: 'even parity' }]);
  });

  test('takes an acknowledged command without data for what it is', () => {
    const { names } = decoded([
      card('3B00'),
      reader('0044000000'),
      card('44'),
      card('9000'),
      reader('0044000000'),
      card('9000'),
    ]);
    expect(names.slice(2)).toEqual(['reader header', 'card ACK', 'card status', 'reader header', 'card status']);
  });

  test('keeps a cut record from being blamed on the card', () => {
    const { problems, violations } = decoded([...SESSION.slice(0, -1), card('90')]);
    expect([problems, violations]).toEqual([[expect.stringMatching(/ends within the frame/)], []]);
  });

  test('finds nothing in a record that starts after the ATR', () => {
    const late = (lines) => ({
      ...lines,
      io: { startsHigh: true, edges: lines.io.edges.filter((time) => time > 0.01) },
    });
    expect(decoded(SESSION, { edit: late }).problems).toEqual([expect.stringMatching(/no answer to reset/)]);
  });
});

test('T=1 at 11 etu: chains are joined, and a repeated block counts once', () => {
  const piece = (ns, more, inf) => block({ name: 'I-block', ns, more, inf });
  const fast = { spacing: 11 };
  const { commands, violations } = decoded([
    card('3BC0FF013E'),
    reader(piece(0, true, '00B0'), fast),
    card(block({ name: 'R-block', nr: 1, error: 'none' }), fast),
    reader(piece(1, false, '000001'), fast),
    card(piece(0, false, '319000').replace(/..$/, '00'), fast),
    reader(block({ name: 'R-block', nr: 0, error: 'EDC' }), fast),
    card(piece(0, false, '319000'), fast),
    reader(block({ name: 'R-block', nr: 0, error: 'other' }), fast),
    card(piece(0, false, '319000'), fast),
  ]);
  expect(commands).toEqual(['00B0000001319000']);
  expect(violations).toMatchObject([{ frame: 5, by: 'card', received: expect.stringMatching(/wrong EDC/) }]);
});
