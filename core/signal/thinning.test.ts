import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Thinner } from './thinning.ts';

const LENGTH = 300_001;

test('a single spike shows at its time in every view that holds it', () => {
  fc.assert(
    fc.property(
      fc.nat(LENGTH - 1),
      fc.nat(LENGTH),
      fc.nat(LENGTH),
      fc.integer({ min: 50, max: 500 }),
      (at, before, after, columns) => {
        const samples = new Float32Array(LENGTH);
        samples[at] = -7;
        const { x, y } = new Thinner({ name: '1', samples, sampleInterval: 1, startTime: 0 }).between(
          at - before,
          at + after,
          columns,
        );
        expect(y.length).toBeLessThanOrEqual(2 * columns + 4);
        expect(Math.abs(x[y.indexOf(-7)] - at)).toBeLessThanOrEqual((before + after + 2) / columns);
      },
    ),
    { numRuns: 60 },
  );
});

test('a close view gives the samples themselves, and a gap stays a gap', () => {
  const thinner = new Thinner({
    name: '1',
    samples: Float32Array.from({ length: LENGTH }, (_, n) => (n < 9000 ? Number.NaN : n)),
    sampleInterval: 2,
    startTime: -10,
  });
  expect(thinner.between(19_990, 19_994, 100)).toEqual({
    x: [19_990, 19_992, 19_994],
    y: [10_000, 10_001, 10_002],
    whole: true,
  });
  expect(thinner.between(0, 2 * LENGTH, 100).y.slice(0, 2)).toEqual([Number.NaN, Number.NaN]);
});
