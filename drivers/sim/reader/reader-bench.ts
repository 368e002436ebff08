// The bench around a simulated reader: each role looks at, or changes, the same small world.
import type { Players } from '../../../core/bench/bench.ts';
import type { ContactlessReaderDesign } from '../../../core/bench/simulated-device.ts';
import type { Reading } from '../../../core/evidence.ts';
import type { Position } from '../../../core/fixture/fixture.ts';
import { noise, seededRandom } from '../../../core/random.ts';
import { testCommandLink } from '../../../core/test-management/host-link.ts';
import type { Unit } from '../../../core/units.ts';
import { digitise } from '../digitise.ts';
import { PEAK_VOLTS_PER_TURN, PICK_UP_COILS, SimulatedReferencePicc } from '../reference-picc.ts';
import { fieldAt } from './antenna.ts';
import { antennaField, type Drive, driveFor, PLAIN_CARRIER } from './modulator.ts';
import { readerInAir } from './reader-in-air.ts';
import type { ReaderModel } from './reader-model.ts';

const SAMPLE_RATE_HZ = 250e6;
const PRETRIGGER = 15e-6;
const NEVER = new AbortController().signal;
const USUAL_LOAD_MODULATION_V = 0.04;
const HIGHEST_MM = 150;

export function readerBench(design: ContactlessReaderDesign, model: ReaderModel): Players {
  const random = seededRandom(1);
  const picc = new SimulatedReferencePicc();
  let celsius = 23;
  let position: Position | undefined;
  /** The emulator answers through the Reference PICC once that is at its height, else through an antenna of its own. */
  let raised = false;
  /** Or while it is back at the position for which it was set in the test PCD assembly. */
  let matchedAt: string | undefined;
  /** Undefined while the field is off. */
  let drive: Drive | undefined;

  const field = (): number => (drive && position ? fieldAt(model, design.fixture, position, celsius, picc.coil) : 0);
  const reading = (value: number, unit: Unit, spread: number): Reading => ({
    kind: 'reading',
    origin: 'simulated',
    value: value + spread * noise(random),
    unit,
  });

  const air = readerInAir(model, design.bitRates, {
    switchField(on) {
      drive = on ? PLAIN_CARRIER : undefined;
    },
    modulate(type, bitRate, bytes, lastByteBits) {
      if (!model.silent) drive = driveFor(model, type, bitRate, bytes, lastByteBits);
    },
    celsius: () => celsius,
    loadModulationV: () => (raised && picc.loadModulationV) || USUAL_LOAD_MODULATION_V,
  });
  const hostLink = testCommandLink(air.channel);

  return {
    hostLink: { device: hostLink, makeSafe: () => hostLink.fieldOff(NEVER) },
    cardEmulator: { device: air.emulator, can: () => true },
    scope: {
      device: {
        async capture({ duration }) {
          const count = Math.round((PRETRIGGER + duration) * SAMPLE_RATE_HZ);
          const timeBase = { startTime: -PRETRIGGER, sampleInterval: 1 / SAMPLE_RATE_HZ };
          const signal = antennaField(model, drive ?? PLAIN_CARRIER, { ...timeBase, count });
          const samples = digitise(signal, field() * PEAK_VOLTS_PER_TURN, random);
          return { kind: 'capture', origin: 'simulated', waveform: { name: 'Calibration coil', samples, ...timeBase } };
        },
      },
    },
    meter: { device: { read: async () => reading(picc.dcVolts(field()), 'V', 0.002) } },
    chamber: {
      device: {
        async reach(target) {
          celsius = target.celsius;
          return reading(celsius, '°C', 0.05);
        },
      },
    },
    positioner: {
      device: {
        async mount() {
          position = undefined;
        },
        async moveTo(target) {
          position = target;
          raised = target.id === matchedAt;
          matchedAt = undefined;
        },
      },
    },
    referencePicc: {
      device: {
        async tune(resonanceHz, _, piccNumber = 1) {
          picc.coil = PICK_UP_COILS[piccNumber - 1];
          position = undefined;
          picc.loadModulationV = undefined;
          picc.resonanceHz = resonanceHz * (1 + 0.002 * noise(random));
          return reading(picc.resonanceHz, 'Hz', 1e3);
        },
        async adjustLoad({ volts, assemblyFieldAPerM }) {
          if (assemblyFieldAPerM !== undefined) position = undefined;
          const fieldAPerM = assemblyFieldAPerM ?? field();
          picc.adjustLoad(volts, fieldAPerM);
          return reading(picc.dcVolts(fieldAPerM), 'V', 0.002);
        },
        async adjustModulation({ peakVolts }) {
          position = undefined;
          picc.loadModulationV = peakVolts;
          return reading(peakVolts, 'V peak', 0.001 * peakVolts);
        },
        async findField({ volts }) {
          [matchedAt, position] = [position?.id, undefined];
          return reading(picc.fieldFor(volts), 'A/m', 0.002);
        },
        async findHeight({ volts }) {
          raised = true;
          let [low, high] = [0, HIGHEST_MM];
          for (let move = 0; move < 16 && position; move++) {
            position = { ...position, zMm: move === 0 ? 0 : (low + high) / 2 };
            if (picc.dcVolts(field()) > volts) low = position.zMm;
            else if (move === 0) break;
            else high = position.zMm;
          }
          return { voltage: reading(picc.dcVolts(field()), 'V', 0.002), height: reading(position?.zMm ?? 0, 'mm', 0) };
        },
      },
    },
  };
}
