// Type A from the card at 106 kbit/s: the subcarrier is on for one half of each bit (ISO/IEC 14443-2, 8.2).
// Only the two halves' strengths are compared, as a receiver off the axis sees the subcarrier fade and turn.
import { endsInCrc } from '../crc.ts';
import { typeABytes } from '../line-code.ts';
import { subcarrierAt } from './subcarrier.ts';
import { CUT_SHORT, MOST_BYTES, type Reception } from './ticks.ts';

const ETU = 128;
const HALF = 64;
/** Ratios of power. */
const FADED = 0.08;
const ABOVE_NOISE = 3;
const CLEAR_OF_NOISE = 8;
const STARK = 0.1;
const SURGE = 25;
const COLLIDING = 0.45;
const LEAST_COHERENCE = 0.66;
/** Ticks by which one bit can move the bit clock. */
const CLOCK_GAIN = 2;

/** How much the envelope moves within the quietest of a half bit's four periods, and within all on average. */
function unrestIn(ticks: Float32Array, from: number): { least: number; mean: number } {
  let [least, mean] = [Infinity, 0];
  for (let first = from; first < from + HALF; first += 16) {
    let sum = 0;
    for (let tick = first; tick < first + 12; tick++) sum += (ticks[tick + 4]! - ticks[tick]!) ** 2;
    least = Math.min(least, sum);
    mean += sum / 4;
  }
  return { least, mean };
}

/**
 * Where the card's load only turns the field's phase, the subcarrier leaves the envelope, but each of its edges still
 * shows. `ofStartBit` is the unrest with which the frame began.
 */
function bitByUnrest(ticks: Float32Array, from: number, ofStartBit: number): number | undefined {
  const [first, second] = [unrestIn(ticks, from), unrestIn(ticks, from + HALF)];
  const stands = (on: typeof first, off: typeof first): boolean =>
    on.least > 2 * off.mean && on.least > 0.01 * ofStartBit;
  return stands(first, second) ? 1 : stands(second, first) ? 0 : undefined;
}

const dataBitsIn = (bitsWithParity: number): number => bitsWithParity - Math.floor(bitsWithParity / 9);

/**
 * Reads a frame whose first edge is at `start`. `noisePower` is that of one subcarrier period before it.
 * `skippedBits` of the first byte were sent by the reader, in bit-oriented anticollision.
 */
export function readCardManchester(
  ticks: Float32Array,
  start: number,
  noisePower: number,
  skippedBits: number,
): Reception | undefined {
  const halfAt = (tick: number): ReturnType<typeof subcarrierAt> => subcarrierAt(ticks, Math.round(tick), 4);
  const noise = noisePower / 4;
  const bits: number[] = [];
  const ends: number[] = [];
  let collision: number | undefined;
  let [steady, total, contrast] = [0, 0, 0];
  let clock = start + 0.5;
  let recent = halfAt(clock).power;
  // Within a frame the subcarrier rests for one bit at most, so what follows a shorter rest is no start bit.
  if ([1.25, 2, 3].some((halves) => halfAt(clock - halves * HALF).power > COLLIDING * recent)) return undefined;
  const ofStartBit = recent;
  let strongest = recent;
  const unrest = unrestIn(ticks, Math.round(clock)).least;
  for (; clock + ETU <= ticks.length && bits.length < 9 * MOST_BYTES; clock += ETU) {
    const [first, second] = [halfAt(clock), halfAt(clock + HALF)];
    const bit = first.power > second.power ? 1 : 0;
    const [on, off] = bit ? [first, second] : [second, first];
    // What began so faintly was not this frame's start bit.
    if (bits.length < 9 && on.power > SURGE * (bits.length < 4 ? ofStartBit : strongest)) return undefined;
    strongest = Math.max(strongest, on.power);
    const isWeak = on.power < Math.max(FADED * strongest, CLEAR_OF_NOISE * noise) && bits.length > 1;
    const stirred = isWeak ? bitByUnrest(ticks, Math.round(clock), unrest) : undefined;
    if (stirred !== undefined) {
      bits.push(stirred);
      ends.push(clock + (stirred ? HALF : ETU) - 8.5);
      steady++;
      recent += (on.power - recent) / 2;
      continue;
    }
    if (on.power < Math.max(FADED * recent, ABOVE_NOISE * noise)) break;
    const collides = off.power > Math.max(COLLIDING * on.power, 2 * CLEAR_OF_NOISE * noise);
    if (bits.length === 0 && (!bit || collides)) return undefined;
    if (collides) collision ??= bits.length;
    const onFrom = clock + (bit ? 0 : HALF);
    // The middle of a bit always has an edge. How much of the subcarrier a window across it sees tells its place.
    const across = Math.sqrt(halfAt(clock + HALF / 2).power / on.power) - 0.5;
    if (!collides) clock += (bit ? 1 : -1) * CLOCK_GAIN * Math.max(-0.5, Math.min(0.5, across));
    bits.push(bit);
    ends.push(onFrom + HALF - 8.5);
    recent += (on.power - recent) / 2;
    steady += on.power / on.periodPower;
    total += on.power;
    contrast += off.power / on.power;
    if (bits.length === 5 && steady < LEAST_COHERENCE * 5 && contrast > STARK * 5) return undefined;
  }

  const cut = clock + ETU > ticks.length;
  // One stray bit after whole bytes is the card's load settling.
  if (!cut && bits.length > 9 && (bits.length - 1 + skippedBits) % 9 === 1) bits.pop();
  const count = bits.length;
  const clear = total > CLEAR_OF_NOISE * noise * count && contrast < (collision ? 0.7 : 0.3) * count;
  // The shortest answer is an acknowledgement of four bits.
  if (count < (cut ? 2 : 5) || !clear) return undefined;
  const { bytes, lastByteBits, parityErrors } = typeABytes(bits.slice(1), skippedBits);
  const certain = count > 18 && !lastByteBits && (parityErrors === 0 || endsInCrc('A', bytes));
  if (!certain && steady < LEAST_COHERENCE * count) return undefined;
  return {
    start,
    end: ends[count - 1]!,
    direction: 'picc',
    type: 'A',
    bitRate: 106,
    bytes,
    certain,
    ...(lastByteBits && { lastByteBits }),
    ...(count > 9 && { parityOk: parityErrors === 0 }),
    ...(collision && { collisionAt: dataBitsIn(collision - 1 + skippedBits) }),
    ...(cut && { damage: CUT_SHORT }),
  };
}
