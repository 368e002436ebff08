import { fromHex } from '../../hex.ts';
import { CARRIER_HZ, etuOf, periods } from '../../iso14443/constants.ts';
import { delayed, typeACardLoad, typeAPauses, typeBCardLoad, typeBLows } from '../../iso14443/line-code.ts';
import { antennaField, keyed } from '../../iso14443/synthesis.ts';
import { noise, seededRandom } from '../../random.ts';

const FRAMING = { sofLowEtu: 10.5, sofHighEtu: 2.5, egtEtu: 1.5, eofEtu: 10.5, tr1Periods: 120, subcarrierOffEtu: 1 };

/** One frame's keying from time 0. Any of FRAMING, `pausePeriods` (at 106 kbit/s), `index` and `load` may be given. */
function keyingOf({ direction = 'pcd', type = 'A', bitRate = 106, hex, lastByteBits, ...shape }) {
  const { pausePeriods = 36, residual = 0, index = 0.12, load = 0.04, ...framing } = { ...FRAMING, ...shape };
  const bytes = fromHex(hex);
  if (direction === 'picc') {
    const loads = type === 'A' ? typeACardLoad(bytes, bitRate, lastByteBits) : typeBCardLoad(bytes, bitRate, framing);
    return keyed(loads, 1 - load);
  }
  if (type === 'B') return keyed(typeBLows(bytes, bitRate, framing), (1 - index) / (1 + index));
  const width = (periods(pausePeriods) * etuOf(bitRate)) / etuOf(106);
  return typeAPauses(bytes, bitRate, lastByteBits).map((start) => ({ start, end: start + width, level: residual }));
}

/** Each frame starts `delay` seconds after the drive of the one before last changed. The first starts at 0. */
export function driveOf(frames) {
  const drive = [];
  for (const frame of frames) {
    const start = drive.length > 0 ? drive.at(-1).end + (frame.delay ?? 120e-6) : 0;
    for (const each of delayed(keyingOf(frame), start)) drive.push(each);
  }
  return drive;
}

/** What an oscilloscope records of a drive. `spread` is the noise as a share of the carrier; a `carrierHz` of 0 gives the envelope. */
export function recordOf(drive, options = {}) {
  const { q = 7, detuningHz = 0, rateHz = 125e6, volts = 1, offset = 0, spread = 0.003, seed = 1 } = options;
  const { before = 20e-6, after = 30e-6, carrierHz = CARRIER_HZ, harmonic = 0 } = options;
  const count = Math.round((before + (drive.at(-1)?.end ?? 0) + after) * rateHz);
  const timeBase = { startTime: -before, sampleInterval: 1 / rateHz };
  const random = seededRandom(seed);
  const samples = antennaField({ q, detuningHz }, drive, { ...timeBase, count }, carrierHz).map(
    (value) => offset + volts * (value + harmonic * (2 * value * value - 1) + spread * noise(random)),
  );
  return { name: 'CH1', samples, ...timeBase };
}

export const captureOf = (frames, options) => recordOf(driveOf(frames), options);

export const REQA = { hex: '26', lastByteBits: 7 };
export const REQB = { type: 'B', hex: '05000071FF' };
/** The time constant of an antenna's envelope. */
export const tauOf = (q) => q / (Math.PI * CARRIER_HZ);
