// The bench around a simulated reader: each role looks at, or changes, the same small world.
import type { Players } from '../../../core/bench/bench.ts';
import type { ContactlessReaderDesign } from '../../../core/bench/simulated-device.ts';
import type { Reading } from '../../../core/evidence.ts';
import type { Position } from '../../../core/fixture/fixture.ts';
import { withCrc } from '../../../core/iso14443/crc.ts';
import { noise, seededRandom } from '../../../core/random.ts';
import type { Unit } from '../../../core/units.ts';
import { digitise } from '../digitise.ts';
import { PEAK_VOLTS_PER_TURN, SimulatedReferencePicc } from '../reference-picc.ts';
import { fieldAt } from './antenna.ts';
import { antennaField, type Drive, driveFor, PLAIN_CARRIER } from './modulator.ts';
import type { ReaderModel } from './reader-model.ts';

const SAMPLE_RATE_HZ = 250e6;
const PRETRIGGER = 15e-6;
const REQA = Uint8Array.of(0x26);
const REQB = withCrc('B', [0x05, 0x00, 0x00]);

export function readerBench(design: ContactlessReaderDesign, model: ReaderModel): Players {
  const random = seededRandom(1);
  const picc = new SimulatedReferencePicc();
  let celsius = 23;
  let position: Position | undefined;
  /** Undefined while the field is off. */
  let drive: Drive | undefined;

  const field = (): number => (drive && position ? fieldAt(model, design.fixture, position, celsius) : 0);
  const reading = (value: number, unit: Unit, spread: number): Reading => ({
    kind: 'reading',
    origin: 'simulated',
    value: value + spread * noise(random),
    unit,
  });

  return {
    hostLink: {
      device: {
        async sendCarrier() {
          drive = PLAIN_CARRIER;
        },
        async sendCommands({ type, bitRate }) {
          drive = type === 'A' ? driveFor(model, type, bitRate, REQA, 7) : driveFor(model, type, bitRate, REQB);
        },
      },
      async makeSafe() {
        drive = undefined;
      },
    },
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
        },
      },
    },
    referencePicc: {
      device: {
        async tune(resonanceHz) {
          position = undefined;
          picc.resonanceHz = resonanceHz * (1 + 0.002 * noise(random));
          return reading(picc.resonanceHz, 'Hz', 1e3);
        },
        async adjustLoad({ volts, assemblyFieldAPerM }) {
          if (assemblyFieldAPerM !== undefined) position = undefined;
          const fieldAPerM = assemblyFieldAPerM ?? field();
          picc.adjustLoad(volts, fieldAPerM);
          return reading(picc.dcVolts(fieldAPerM), 'V', 0.002);
        },
      },
    },
  };
}
