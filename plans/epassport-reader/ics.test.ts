import { expect, test } from 'vitest';
import { parseIcs } from '../../main/campaign/create.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { planById } from '../plans.ts';

const plan = planById('epassport-reader');
const parsed = (declarations) => parseIcs(plan, exampleIcs(plan.id, declarations));

test.each([
  [{ designType: '1' }, 20, [0, 7.5]],
  [{ designType: '1a', angleDeg: 120 }, 20, [0, 7.5]],
  [{ designType: '2' }, 10, [0, 7.5]],
  [{ designType: '99' }, 15, [0, 7.5, 20]],
  [{ designType: '2', zMaxMm: 7.5 }, 10, [0, 7.5]],
  [{ designType: '2', zMaxMm: 12 }, 15, [0, 7.5, 12]],
  [{ designType: '99', zMaxMm: 30 }, 15, [0, 7.5, 30]],
])('%j has %i positions', (volume, count, heights) => {
  const { positions } = plan.fixture(parsed({ volume }));
  expect(positions).toHaveLength(count);
  expect([...new Set(positions.map(({ zMm }) => zMm))].sort((a, b) => a - b)).toEqual(heights);
});

test.each([
  [{ volume: { designType: '1a' } }, /angleDeg/],
  [{ volume: { designType: '99', zMaxMm: 19.9 } }, /zMaxMm.*at least 20 mm/],
  [{ volume: { designType: '3' } }, /designType/],
  [{ temperature: { minC: 'cold', maxC: 50 } }, /minC: Must be a number/],
  [{ bitRate: [106] }, /bitRate/],
])('%j is refused by name', (declarations, message) => expect(() => parsed(declarations)).toThrow(message));

test('two samples cannot share a serial number', () => {
  expect(() => parseIcs(plan, { ...exampleIcs(), samples: [{ id: 'A' }, { id: 'A' }] })).toThrow(/samples.1.id/);
});
