// A card's resonance, seen through a coil: where the real part of the coil's impedance peaks
// (ISO/IEC 10373-6:2001/Amd 7, L.4.4.2).
import type { Figure } from '../figure.ts';
import { crossing, valueAt } from '../signal/crossings.ts';
import { extremeOf } from '../signal/statistics.ts';
import type { Sweep } from '../signal/sweep.ts';
import { type Analysis, emptyAnalysis } from './analysis.ts';
import { type Measured, measurementsOf } from './quantities.ts';

/** Points across the peak's width that Q needs. */
const LEAST_POINTS = 4;
/** A peak stands this many times above the scatter from point to point. */
const CLEAR_OF_SCATTER = 8;

/** The real part of the impedance at each frequency. */
export function resistanceOf({ s11Real, s11Imaginary, referenceOhms }: Sweep): Float32Array {
  return Float32Array.from(s11Real, (re, index) => {
    const im = s11Imaginary[index]!;
    return (referenceOhms * (1 - re * re - im * im)) / ((1 - re) ** 2 + im * im);
  });
}

function medianOf(values: Float32Array): number {
  return values.toSorted()[values.length >> 1] ?? 0;
}

function* resonanceIn(frequencyHz: Float32Array, ohms: Float32Array): Generator<Measured> {
  const last = ohms.length - 1;
  const peak = extremeOf(ohms, 0, ohms.length, 1);
  // The coil's own resistance lies under the peak.
  const base = Math.max(0, ohms[extremeOf(ohms, 0, ohms.length, -1)]!);
  const height = ohms[peak]! - base;
  const scatter = medianOf(ohms.subarray(1).map((value, index) => Math.abs(value - ohms[index]!)));
  const [below, above] = [0, last].map((end) => crossing(ohms, peak, end, base + height / 2, -1)) as [number, number];
  if (Number.isNaN(above - below) || !(height > CLEAR_OF_SCATTER * scatter && Number.isFinite(height))) {
    yield { quantity: 'picc.resonance', value: Number.NaN, doubt: 'the sweep does not hold a whole resonance peak' };
    return;
  }
  // The middle of a chord near the top is steadier than the highest point.
  const [left, right] = [0, last].map((end) => crossing(ohms, peak, end, base + 0.85 * height, -1)) as [number, number];
  const value = valueAt(frequencyHz, (left + right) / 2);
  const step = (frequencyHz[peak + 1]! - frequencyHz[peak - 1]!) / 2;
  const width = valueAt(frequencyHz, above) - valueAt(frequencyHz, below);
  yield { quantity: 'picc.resonance', value, resolution: step / 2 };
  const doubt = above - below < LEAST_POINTS ? 'the sweep has too few points across the peak' : undefined;
  yield { quantity: 'picc.q', value: doubt ? Number.NaN : value / width, doubt };
}

export function analyseSweep(sweep: Sweep): Analysis {
  const { frequencyHz, s11Real, s11Imaginary } = sweep;
  const reflection = Float32Array.from(s11Real, (re, index) => Math.hypot(re, s11Imaginary[index]!));
  const measured: Measured[] = [
    ...resonanceIn(Float32Array.from(frequencyHz), resistanceOf(sweep)),
    { quantity: 'sweep.bestMatch', value: frequencyHz[extremeOf(reflection, 0, reflection.length, -1)]! },
  ];
  const problems = measured[0]!.doubt ? ['The sweep does not hold a whole resonance peak.'] : [];
  return { ...emptyAnalysis(problems), measurements: measurementsOf(measured) };
}

const MOST_POINTS = 2000;

export function resonanceFigure(sweep: Sweep): Figure {
  const stride = Math.ceil(sweep.frequencyHz.length / MOST_POINTS);
  const ohms = resistanceOf(sweep);
  const kept = [...ohms.keys()].filter((index) => index % stride === 0 && Number.isFinite(ohms[index]));
  const [x, y] = [kept.map((index) => sweep.frequencyHz[index]!), kept.map((index) => ohms[index]!)];
  return {
    title: 'Real part of the coil’s impedance',
    x: { label: 'Frequency', unit: 'Hz', range: [sweep.frequencyHz[0]!, sweep.frequencyHz.at(-1)!] },
    y: { label: 'Resistance', unit: 'Ω', range: [Math.min(0, ...y), 1.1 * Math.max(1e-3, ...y)] },
    series: [{ name: 'Resistance', x, y, style: 'line' }],
  };
}
