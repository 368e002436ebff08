// A Reference PICC as a parallel resonant circuit that feeds R2 through a bridge rectifier.
import { CARRIER_HZ } from '../../core/iso14443/constants.ts';
import type { Loop } from './coil.ts';

export const PICK_UP_COIL: Loop = { widthMm: 42, lengthMm: 72 };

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
  resonanceHz = 15e6;
  loadOhms = 1000;
  /** The sidebands that Rmod has been set to give, in V peak. */
  loadModulationV?: number;

  dcVolts(fieldAPerM: number): number {
    const detuning = 1 - (CARRIER_HZ / this.resonanceHz) ** 2;
    const damping = (OMEGA * INDUCTANCE_H) / (this.loadOhms / 2);
    const peak = (TURNS * PEAK_VOLTS_PER_TURN * fieldAPerM) / Math.hypot(detuning, damping);
    return Math.min(ZENER_V, Math.max(0, peak - BRIDGE_DROP_V));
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
