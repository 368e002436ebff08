// A Reference PICC as a parallel resonant circuit that feeds R2 through a bridge rectifier.
import { CARRIER_HZ } from '../../core/iso14443/constants.ts';
import type { Loop } from './coil.ts';

export const PICK_UP_COIL: Loop = { widthMm: 42, lengthMm: 72 };

/** Of Reference PICCs 1 to 3. In the model they differ only in the area over which they average the field. */
export const PICK_UP_COILS: readonly Loop[] = [
  PICK_UP_COIL,
  { widthMm: 20, lengthMm: 66 },
  { widthMm: 32, lengthMm: 42 },
];

const OMEGA = 2 * Math.PI * CARRIER_HZ;
const MU_0 = 4e-7 * Math.PI;
/** Peak volts in one turn of the pick-up coil for each A/m rms. */
export const PEAK_VOLTS_PER_TURN: number =
  Math.SQRT2 * OMEGA * MU_0 * PICK_UP_COIL.widthMm * PICK_UP_COIL.lengthMm * 1e-6;

const TURNS = 4;
const INDUCTANCE_H = 2.3e-6;
const BRIDGE_DROP_V = 0.6;
const ZENER_V = 15;
const LOAD_RANGE_OHMS = [10, 100_000] as const;

export class SimulatedReferencePicc {
  coil: Loop | undefined;
  resonanceHz = 15e6;
  loadOhms = 1000;
  /** The sidebands that Rmod has been set to give, in V peak. */
  loadModulationV?: number;

  get #peakVoltsPerField(): number {
    const detuning = 1 - (CARRIER_HZ / this.resonanceHz) ** 2;
    const damping = (OMEGA * INDUCTANCE_H) / (this.loadOhms / 2);
    return (TURNS * PEAK_VOLTS_PER_TURN) / Math.hypot(detuning, damping);
  }

  dcVolts(fieldAPerM: number): number {
    return Math.min(ZENER_V, Math.max(0, this.#peakVoltsPerField * fieldAPerM - BRIDGE_DROP_V));
  }

  /** The field in which it shows a voltage. */
  fieldFor(volts: number): number {
    return (volts + BRIDGE_DROP_V) / this.#peakVoltsPerField;
  }

  /** Turns R2 towards the voltage. In a weak field it ends at its stop, short of it. */
  adjustLoad(volts: number, fieldAPerM: number): void {
    let [low, high]: readonly [number, number] = LOAD_RANGE_OHMS;
    for (let turn = 0; turn < 30; turn++) {
      this.loadOhms = Math.sqrt(low * high);
      if (this.dcVolts(fieldAPerM) < volts) low = this.loadOhms;
      else high = this.loadOhms;
    }
  }
}
