// What an oscilloscope and a network analyser see of the simulated card.
import { COIL_VOLTS_PER_A_PER_M } from '../../../core/analysis/carrier.ts';
import type { CaptureRequest } from '../../../core/bench/roles.ts';
import type { SweepRecord } from '../../../core/evidence.ts';
import { fromHex } from '../../../core/hex.ts';
import { CARRIER_HZ, etuOf, SUBCARRIER_HZ } from '../../../core/iso14443/constants.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import { typeABits } from '../../../core/iso14443/line-code.ts';
import { antennaField, type TimeBase } from '../../../core/iso14443/synthesis.ts';
import { testSignal } from '../../../core/iso14443/test-signal.ts';
import { noise, type Random } from '../../../core/random.ts';
import type { Waveform } from '../../../core/signal/waveform.ts';
import { digitise } from '../digitise.ts';
import type { Assembly } from './assembly.ts';

const LEAD_IN = 10e-6;
const OVERSAMPLING = 1.25;
/** The carrier that the bridge of the sense coils leaves, in peak volts for each A/m, beyond the card's own. */
const IMBALANCE_VOLTS = 0.004;

/** The card's load, from 0 to 1. Its antenna passes only the subcarrier's fundamental. Type B is shown during TR1. */
function loadOf(answer: Frame | undefined): (time: number) => number {
  const bits = answer ? [1, ...typeABits(fromHex(answer.hex))] : [];
  return (time) => {
    const halfBit = Math.floor((2 * time) / etuOf(106));
    const active = answer?.type === 'B' ? time >= 0 && time < answer.tr1! : bits[halfBit >> 1] === 1 - (halfBit % 2);
    return active ? (1 + Math.sin(2 * Math.PI * SUBCARRIER_HZ * time)) / 2 : 0;
  };
}

function senseCoils(assembly: Assembly, { startTime, sampleInterval, count }: TimeBase, random: Random): Float32Array {
  const order = assembly.repeating;
  const load = loadOf(order && assembly.carryOut(order)[1]);
  assembly.repeating = order;
  // Each sideband has a quarter of the swing.
  const swing = 4 * assembly.card.sidebandVolts(assembly);
  const peak = IMBALANCE_VOLTS * assembly.fieldAPerM + swing;
  const signal = Float32Array.from({ length: count }, (_, index) => {
    const time = startTime + index * sampleInterval;
    return (1 - (swing / peak) * load(time)) * Math.cos(2 * Math.PI * CARRIER_HZ * time);
  });
  return digitise(signal, peak, random);
}

function calibrationCoil({ repeating, fieldAPerM }: Assembly, base: TimeBase, random: Random): Float32Array {
  const signal = repeating?.modulation
    ? testSignal(repeating, repeating.modulation, base)
    : antennaField({ q: 1, detuningHz: 0 }, [], base);
  return digitise(signal, Math.SQRT2 * COIL_VOLTS_PER_A_PER_M[1] * fieldAPerM, random);
}

export function record(
  assembly: Assembly,
  { probe, minSampleRateHz, duration }: CaptureRequest,
  random: Random,
): Waveform {
  const sampleInterval = 1 / (OVERSAMPLING * minSampleRateHz);
  const base = { startTime: -LEAD_IN, sampleInterval, count: Math.ceil((LEAD_IN + duration) / sampleInterval) };
  const [name, see] = probe === 'sense-coils' ? ['Sense coils', senseCoils] : ['Calibration coil', calibrationCoil];
  return { name, samples: see(assembly, base, random), sampleInterval, startTime: base.startTime };
}

const COIL = { henries: 250e-9, ohms: 0.4, coupling: 0.15 };
const CARD_Q = 25;
const SWEEP_POINTS = 401;
const REFERENCE_OHMS = 50;

/** A coil, with the impedance that the card's resonant circuit reflects into it. */
export function sweepOf(
  resonanceHz: number,
  { startHz, stopHz }: { startHz: number; stopHz: number },
  random: Random,
): SweepRecord {
  const points = Array.from({ length: SWEEP_POINTS }, (_, index) => {
    const hz = startHz + ((stopHz - startHz) * index) / (SWEEP_POINTS - 1);
    const reactance = 2 * Math.PI * hz * COIL.henries;
    const detuning = CARD_Q * (hz / resonanceHz - resonanceHz / hz);
    const reflected = (COIL.coupling ** 2 * reactance * CARD_Q * hz) / resonanceHz / (1 + detuning ** 2);
    const [r, x] = [COIL.ohms + reflected, reactance - reflected * detuning];
    const norm = (r + REFERENCE_OHMS) ** 2 + x * x;
    return {
      hz,
      re: (r * r + x * x - REFERENCE_OHMS ** 2) / norm + 2e-4 * noise(random),
      im: (2 * REFERENCE_OHMS * x) / norm + 2e-4 * noise(random),
    };
  });
  return {
    kind: 'sweep',
    origin: 'simulated',
    frequencyHz: points.map(({ hz }) => hz),
    s11Real: points.map(({ re }) => re),
    s11Imaginary: points.map(({ im }) => im),
    referenceOhms: REFERENCE_OHMS,
  };
}
