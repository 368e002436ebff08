import { expect, test } from 'vitest';
import { placeOnAxis } from './layout.ts';

test('draws short times to scale, and cuts long ones with a mark', () => {
  const [first, second, third] = placeOnAxis([
    { start: 7, end: 7.0001 },
    { start: 7.0002, end: 7.0004 },
    { start: 12, end: 12.02 },
  ]);
  expect([first.x, first.width, second.x, second.width].map(Math.round)).toEqual([0, 10, 20, 20]);
  expect(second.cuts).toEqual([]);
  expect(third.x + third.width).toBeLessThan(300);
  expect(third.cuts).toHaveLength(2);
});
