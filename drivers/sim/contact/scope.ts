// Draws what an oscilloscope would see on the contacts.
import type { Contact, ContactCaptureRequest, ContactScope, Probe } from '../../../core/bench/contact-roles.ts';
import type { Capture } from '../../../core/evidence.ts';
import { CHARACTER_BITS, levelsOf } from '../../../core/iso7816/character.ts';
import { noise, type Random } from '../../../core/random.ts';
import type { Sent } from './port.ts';

/** A contact's two states. `edgeSeconds` runs from 10 % to 90 %. */
export interface Swing {
  volts: readonly [low: number, high: number];
  amperes?: readonly [low: number, high: number];
  edgeSeconds: number;
  /** Of the swing. */
  overshoot?: number;
}

/** The contacts around one moment. Times are seconds from the start of the record. */
export interface Scene {
  swings: Record<Contact, Swing>;
  /** The times at which each is switched on, off, on… A contact that is left out is on throughout. */
  switching: Partial<Record<Contact, readonly number[]>>;
  clock: { hz: number; dutyCycle: number; glitchEvery?: number };
  /** Triangles on ICC, and what each does to VCC. */
  spikes?: { amperes: number; seconds: number; volts: number };
  seconds?: number;
}

export const LEAD_SECONDS = 20e-6;
const NOISE = { volts: 0.004, shareOfCurrent: 0.004 };

export function characterOn({ character, code }: Sent): Pick<Scene, 'switching' | 'seconds'> {
  const { byte, badParity, skewEtu = 0 } = character;
  const levels = [...levelsOf(byte, code.convention, badParity), true];
  const edges = levels.flatMap((level, bit) =>
    level === (levels[bit - 1] ?? true) ? [] : LEAD_SECONDS + (bit && bit + skewEtu) * code.etu,
  );
  return { switching: { 'I/O': [-Infinity, ...edges] }, seconds: 2 * LEAD_SECONDS + (CHARACTER_BITS + 1) * code.etu };
}

/** The middle of each edge on a contact: rising, falling, rising… */
function edgesOf(contact: Contact, { switching, clock }: Scene, seconds: number): readonly number[] {
  const times = switching[contact] ?? [-Infinity];
  if (contact !== 'CLK') return times;
  const [on = Infinity, off = Infinity] = times;
  const edges: number[] = [];
  for (let cycle = 0, rise = Math.max(on, -0.75 / clock.hz); rise < Math.min(off, seconds); rise += 1 / clock.hz) {
    const isGlitch = ++cycle % (clock.glitchEvery ?? Infinity) === 0;
    edges.push(rise, rise + ((isGlitch ? 0.5 : 1) * clock.dutyCycle) / clock.hz);
  }
  return edges;
}

function draw(probe: Probe, scene: Scene, count: number, interval: number, random: Random): Float32Array {
  const contact = probe.replace(' current', '') as Contact;
  const isCurrent = contact !== probe;
  const { volts, amperes = [0, 0], edgeSeconds, overshoot = 0 } = scene.swings[contact];
  const [low, high] = isCurrent ? amperes : volts;
  const edges = edgesOf(contact, scene, count * interval);
  const ramp = edgeSeconds / 0.8;
  const hiss = isCurrent ? NOISE.shareOfCurrent * Math.max(Math.abs(low), Math.abs(high)) : NOISE.volts;
  const samples = new Float32Array(count);
  for (let index = 0, passed = 0; index < count; index++) {
    const time = index * interval;
    while (passed < edges.length && edges[passed]! - ramp / 2 <= time) passed++;
    const progress = passed === 0 ? Infinity : (time - edges[passed - 1]!) / ramp + 0.5;
    const moved = progress < 3 ? Math.min(1, progress) + overshoot * Math.max(0, 1 - Math.abs(progress - 2)) : 1;
    samples[index] = low + (high - low) * (passed % 2 === 1 ? moved : 1 - moved) + hiss * noise(random);
  }
  const { spikes } = scene;
  if (spikes && contact === 'VCC') {
    const half = spikes.seconds / 2 / interval;
    for (
      let centre = LEAD_SECONDS / interval;
      centre + half < count;
      centre += (10e-6 + 200e-6 * random()) / interval
    ) {
      for (let index = Math.ceil(centre - half); index < centre + half; index++)
        samples[index]! += (isCurrent ? spikes.amperes : spikes.volts) * (1 - Math.abs(index - centre) / half);
    }
  }
  return samples;
}

/** `sceneOf` gives nothing for a moment that did not come. */
export function simulatedScope(
  sceneOf: (moment: ContactCaptureRequest['moment']) => Scene | undefined,
  random: Random,
): ContactScope {
  return {
    async arm() {},
    async collect({ moment, probes, minSampleRateHz, duration }) {
      const scene = sceneOf(moment);
      if (!scene) return [];
      const count = Math.ceil(Math.max(duration, scene.seconds ?? 0) * minSampleRateHz) + 1;
      const sampleInterval = 1 / minSampleRateHz;
      return probes.map((name): Capture => {
        const samples = draw(name, scene, count, sampleInterval, random);
        return { kind: 'capture', origin: 'simulated', waveform: { name, samples, sampleInterval, startTime: 0 } };
      });
    },
  };
}
