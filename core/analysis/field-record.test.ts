import fc from 'fast-check';
import { expect, test } from 'vitest';
import { noise, seededRandom } from '../random.ts';
import { fieldTraceOf, MAX_SWITCHINGS } from './field-record.ts';

const RATE = 1e6;
const isOn = (edges, index) => edges.filter((ms) => index >= (ms * RATE) / 1000).length % 2;

/** The field comes on and goes off at these milliseconds. */
function recording(edges, shape, ms = edges.at(-1) + 2) {
  const random = seededRandom(1);
  const samples = Float32Array.from(
    { length: (ms * RATE) / 1000 },
    (_, index) => isOn(edges, index) * shape(index) + 0.01 * noise(random),
  );
  return { name: 'field', samples, sampleInterval: 1 / RATE, startTime: -1 };
}

const steady = () => 1;
const KINDS = {
  'an envelope': (edges) => recording(edges, steady),
  'an aliased carrier': (edges) => recording(edges, (index) => Math.sin(2 * Math.PI * 13.56 * index)),
  IQ: (edges) => ({
    ...recording(edges, (index) => Math.cos(index / 9)),
    quadrature: recording(edges, (index) => Math.sin(index / 9)).samples,
  }),
};

test.each(Object.keys(KINDS))('each switching of %s is found to within the stated resolution', (kind) => {
  const stretches = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(stretches, (lengths) => {
      const edges = lengths.map((_, index) => lengths.slice(0, index + 1).reduce((a, b) => a + b));
      const { on, resolution } = fieldTraceOf(KINDS[kind](edges)).field;
      const errors = on
        .flatMap(({ start, end }) => [start, end])
        .map((time, index) => Math.abs(time + 1 - edges[index] / 1000));
      expect(errors).toHaveLength(6);
      expect(Math.max(...errors)).toBeLessThanOrEqual(resolution);
    }),
    { numRuns: 8 },
  );
});

test('a gap of 40 µs is modulation, and a burst of 40 µs is interference', () => {
  expect(fieldTraceOf(recording([1, 3, 3.04, 5, 7, 7.04], steady, 10)).field.on).toHaveLength(1);
});

test('a record with a gap supports no verdict', () => {
  const waveform = recording([1, 3, 5, 7], steady);
  waveform.samples.fill(Number.NaN, 3500, 4500);
  expect(fieldTraceOf(waveform).doubt).toMatch(/gaps/);
});

test.each([
  ['noise alone', recording([], steady, 10)],
  ['a field that stays on', recording([0], steady, 10)],
  ['nothing', recording([], steady, 0)],
])('refuses %s', (_, waveform) => {
  expect(() => fieldTraceOf(waveform)).toThrow(/no field that goes on and off/);
});

test('refuses more switchings than a step can hold', () => {
  const samples = Float32Array.from({ length: 20 * (MAX_SWITCHINGS + 1) }, (_, index) => Number(index % 20 >= 10));
  expect(() => fieldTraceOf({ name: '', samples, sampleInterval: 1e-4, startTime: 0 })).toThrow(/at most 1000/);
});
