// The card's phase-shift keying: Type B, and Type A above 106 kbit/s (ISO/IEC 14443-2, 9.2). The phase in which the
// subcarrier starts is logic 1. Type and bit rate are those under which the phase changes make a frame.
import { BIT_RATES, type BitRate } from '../constants.ts';
import { endsInCrc } from '../crc.ts';
import { typeABytes } from '../line-code.ts';
import { type NextLow, readCharacters } from './characters.ts';
import { Slicer } from './slicer.ts';
import { COS, SIN, type Subcarrier, subcarrierAt, subcarrierEdge } from './subcarrier.ts';
import { CUT_SHORT, etuTicks, MOST_BYTES, type Reception, SUBCARRIER_TICKS } from './ticks.ts';

/** TR1 may be as short as 16 periods. */
const PREAMBLE_PERIODS = 12;
const LEAST_COHERENCE = 0.7;
/** Ticks between two values of the phase. */
const STEP = 4;
const SILENT_PERIODS = 4;
const SURGE = 5;
const PHASE_GAIN = 1 / 48;

interface Keying {
  /** +1 in the phase of logic 1 and −1 in that of 0. Value n is the period around the tick `origin` + n × STEP. */
  phase: Float32Array;
  origin: number;
  /** The last modulation edge. */
  end: number;
  cut: boolean;
}

/** Follows the subcarrier's phase and strength until it stops. */
function follow(ticks: Float32Array, start: number, preamble: Subcarrier, noisePower: number): Keying | undefined {
  const first = Math.ceil(start);
  const phase: number[] = [];
  const quarters = new Float64Array(8);
  let referenceRe = preamble.re;
  let referenceIm = preamble.im;
  let re = 0;
  let im = 0;
  let silentSteps = 0;
  let tick = first;
  for (let step = 0; tick + STEP <= ticks.length && silentSteps < 4 * SILENT_PERIODS; step++) {
    let quarterRe = 0;
    let quarterIm = 0;
    for (const end = tick + STEP; tick < end; tick++) {
      quarterRe += ticks[tick]! * COS[tick & 15]!;
      quarterIm += ticks[tick]! * SIN[tick & 15]!;
    }
    const slot = 2 * (step & 3);
    re += quarterRe - quarters[slot]!;
    im += quarterIm - quarters[slot + 1]!;
    quarters[slot] = quarterRe;
    quarters[slot + 1] = quarterIm;
    if (step < 3) continue;
    const power = referenceRe * referenceRe + referenceIm * referenceIm;
    const value = (re * referenceRe + im * referenceIm) / power;
    // What began so faintly was not this frame's preamble.
    if (Math.abs(value) > SURGE && step < 4 * 80) return undefined;
    phase.push(value);
    silentSteps = value * value < 0.2 || value * value * power < 1.5 * noisePower ? silentSteps + 1 : 0;
    // A period that holds a phase change is weak, and says nothing of the reference.
    if (Math.abs(value) < 0.6) continue;
    referenceRe += PHASE_GAIN * (Math.sign(value) * re - referenceRe);
    referenceIm += PHASE_GAIN * (Math.sign(value) * im - referenceIm);
  }
  const cut = silentSteps < 4 * SILENT_PERIODS;
  const faded = tick - silentSteps * STEP - 8;
  const end = cut ? ticks.length : subcarrierEdge(ticks, faded + 16, faded - 48);
  const origin = first + 7.5;
  // Silence reads as logic 1, which ends an EOF that the subcarrier does not outlast.
  const values = new Float32Array(phase.length + (cut ? 0 : 32));
  values.set(phase);
  return { phase: values.fill(1, Math.max(0, Math.ceil((end - origin) / STEP))), origin, end, cut };
}

/** Where, within `reach` of `near`, the phase leaves the sign `side`: at the peak of its running sum, which noise moves least. */
function likeliestChange(phase: Float32Array, near: number, reach: number, side: 1 | -1): number {
  let [sum, peak, best] = [0, -Infinity, near];
  for (let index = Math.max(0, Math.floor(near - reach)); index < Math.min(phase.length - 1, near + reach); index++) {
    const [now, next] = [side * phase[index]!, side * phase[index + 1]!];
    sum += now;
    if (now > 0 && next <= 0 && sum > peak) [peak, best] = [sum, index + now / (now - next)];
  }
  return best;
}

function lowsOf({ phase, origin }: Keying, etu: number): NextLow {
  const smoothing = Math.max(1, (0.75 * etu - SUBCARRIER_TICKS) / STEP);
  const slicer = new Slicer(phase, SUBCARRIER_TICKS / STEP + smoothing / 2, { high: 1, low: -1, smoothing });
  return (until, longest) => {
    const low = slicer.nextLow((until - origin) / STEP, longest / STEP);
    const tickOf = (near: number, side: 1 | -1): number =>
      origin + STEP * likeliestChange(phase, near, smoothing / 2, side);
    return low && { start: tickOf(low.start, 1), end: tickOf(low.end, -1) };
  };
}

type Content = Omit<Reception, 'start' | 'direction'>;

function asTypeB(keying: Keying, bitRate: BitRate): Content | undefined {
  const etu = etuTicks(bitRate);
  const read = readCharacters(lowsOf(keying, etu), etu, keying.end, keying.cut ? keying.end : Infinity);
  if (!read) return undefined;
  const { eof } = read.framing;
  let end = keying.end;
  if (eof && eof.end > end - 12) {
    // The subcarrier stops with the EOF. Its last half period cannot be seen if that is an unloaded one.
    end = eof.start + SUBCARRIER_TICKS * Math.ceil((end - eof.start - 4) / SUBCARRIER_TICKS);
    eof.end = end;
  }
  return { ...read, type: 'B', bitRate, end, ...(keying.cut && { damage: CUT_SHORT }) };
}

function asTypeA(keying: Keying, bitRate: BitRate): Content | undefined {
  const etu = etuTicks(bitRate);
  const nextLow = lowsOf(keying, etu);
  const bits: number[] = [];
  let time: number | undefined;
  let offGrid = 0;
  const hold = (bit: number, until: number): void => {
    const exact = (until - (time ?? until)) / etu;
    offGrid += Math.abs(exact - Math.round(exact));
    for (let count = Math.round(exact); count > 0; count--) bits.push(bit);
    time = until;
  };
  for (let low = nextLow(keying.end, Infinity); low; low = nextLow(keying.end, Infinity)) {
    hold(1, low.start);
    hold(0, Math.min(low.end, keying.end));
    if (low.end === Infinity || bits.length > 9 * MOST_BYTES) break;
  }
  hold(1, Math.max(keying.end, time ?? 0));

  // After the start bit come whole bytes. The last parity bit is inverted to mark the end, and is not checked.
  const count = Math.floor((bits.length + (keying.cut ? -1 : 1)) / 9);
  const { bytes, parityErrors } = typeABytes([...bits, 1].slice(1, 9 * count));
  const certain = endsInCrc('A', bytes);
  if (!certain && (count < 3 || parityErrors > count / 8 || offGrid > bits.length / 8)) return undefined;
  const parityOk = parityErrors === 0;
  return { type: 'A', bitRate, end: keying.end, bytes, certain, parityOk, ...(keying.cut && { damage: CUT_SHORT }) };
}

/**
 * Reads a frame whose subcarrier starts at `start`. `noisePower` is that of one period before it. A steady subcarrier
 * that makes no frame gives the tick at which it stops.
 */
export function readCardBpsk(ticks: Float32Array, start: number, noisePower: number): Reception | number | undefined {
  const preamble = subcarrierAt(ticks, Math.ceil(start) + SUBCARRIER_TICKS, PREAMBLE_PERIODS);
  if (!(preamble.power > Math.max(LEAST_COHERENCE * preamble.periodPower, 3 * noisePower))) return undefined;
  const keying = follow(ticks, start, preamble, noisePower);
  if (!keying) return undefined;
  let best: Content | undefined;
  for (const read of [asTypeB, asTypeA]) {
    for (const bitRate of read === asTypeB ? BIT_RATES : BIT_RATES.slice(1)) {
      const content = best?.certain ? undefined : read(keying, bitRate);
      if (content && (!best || content.certain)) best = content;
    }
  }
  return best ? { ...best, start, direction: 'picc' } : keying.end;
}
