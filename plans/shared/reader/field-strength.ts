// A Reference PICC that has been set to show a voltage in a known field tells whether the reader's is stronger.
import { evidenceOf } from '../../../core/evidence.ts';
import type { Procedure } from '../../../core/plan/plan.ts';

export type FieldEnd = 'Hmin' | 'Hmax';

export function voltageAt(end: FieldEnd): { name: string; label: string; unit: 'V' } {
  return { name: `pcd.vdcAt${end}`, label: `DC voltage, ${end} setting`, unit: 'V' };
}

/** Its limit may refer to `volts` as `nominal`. */
export function dcVoltage(end: FieldEnd, volts: number): Pick<Procedure, 'gather' | 'measure'> {
  return {
    async gather({ hostLink, meter }, signal) {
      await hostLink.sendCarrier(signal);
      return { dcVoltage: await meter.read({ label: 'the Reference PICC’s DC voltage', unit: 'V' }, signal) };
    },
    measure(evidence) {
      const { value } = evidenceOf(evidence, 'dcVoltage', 'reading');
      // If R2 was set a little off, a reading within that much of the limit says nothing about the field.
      const resolution = Math.abs(evidenceOf(evidence, 'setVoltage', 'reading').value - volts);
      return { measurements: [{ ...voltageAt(end), instances: [{ value, resolution, context: { nominal: volts } }] }] };
    },
  };
}
