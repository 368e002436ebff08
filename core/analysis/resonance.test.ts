import { expect, test } from 'vitest';
import { analyseSweep } from './resonance.ts';

/** S11 of a 250 nH coil that is coupled by k to a card's resonant circuit. */
function sweepOf({ resonanceHz, q, fromHz = 10e6, toHz = 20e6, points = 401, k = 0.15 }) {
  const frequencyHz = Float64Array.from({ length: points }, (_, n) => fromHz + ((toHz - fromHz) * n) / (points - 1));
  const reflections = [...frequencyHz].map((hz) => {
    const reactance = 2 * Math.PI * hz * 250e-9;
    const [re, im] = [resonanceHz / hz / q, 1 - (resonanceHz / hz) ** 2];
    const coupled = (k * k * reactance) / (re * re + im * im);
    const [r, x] = [0.4 + coupled * re, reactance - coupled * im];
    const size = (r + 50) ** 2 + x * x;
    return [(r * r - 2500 + x * x) / size, (100 * x) / size];
  });
  const [s11Real, s11Imaginary] = [0, 1].map((part) => Float64Array.from(reflections, (each) => each[part]));
  return { frequencyHz, s11Real, s11Imaginary, referenceOhms: 50 };
}

const valuesOf = (sweep) =>
  Object.fromEntries(analyseSweep(sweep).measurements.map(({ name, instances }) => [name, instances[0].value]));

test.each([
  [13.9e6, 40],
  [16.512e6, 25],
])('a card at %d Hz with a Q of %d', (resonanceHz, q) => {
  const values = valuesOf(sweepOf({ resonanceHz, q }));
  expect(values['picc.resonance'] / resonanceHz).toBeCloseTo(1, 2.6);
  expect(values['picc.q'] / q).toBeCloseTo(1, 1.3);
});

test.each([{ resonanceHz: 22e6 }, { resonanceHz: 19.95e6 }, { resonanceHz: 15e6, k: 0 }])(
  '%j gives no resonance',
  (card) => {
    const sweep = sweepOf({ q: 30, ...card });
    expect(valuesOf(sweep)['picc.resonance']).toBeNaN();
    expect(analyseSweep(sweep).problems).toEqual([expect.stringMatching(/whole resonance peak/)]);
  },
);

test('too few points across the peak give no Q', () => {
  expect(valuesOf(sweepOf({ resonanceHz: 15e6, q: 60, points: 51 }))['picc.q']).toBeNaN();
});
