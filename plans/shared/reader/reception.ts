// Whether the reader receives a Reference PICC that has been set to a weak load modulation.
import { evidenceOf } from '../../../core/evidence.ts';
import { CARD_TYPES } from '../../../core/iso14443/constants.ts';
import type { Measurement } from '../../../core/judging/measurement.ts';
import { conditionReading } from '../../../core/plan/conditions.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { cardOf } from './card.ts';
import { emulating, type ReaderProfile, session } from './reader-test.ts';

/** Both types at every bit rate, with the Reference PICC where it lies. */
export function reception({ bitRates, commands }: ReaderProfile): Pick<Procedure, 'gather' | 'measure'> {
  const scenarios = CARD_TYPES.flatMap((type) =>
    bitRates.map((bitRate) =>
      session(`${type}-${bitRate}`, `Type ${type} at ${bitRate} kbit/s`, cardOf(type, { bitRate }), commands),
    ),
  );
  return emulating({ key: 'reception', label: 'Reception', scenarios });
}

const HEIGHT_VOLTAGE = {
  name: 'referencePicc.heightVoltage',
  label: 'DC voltage after adjusting the height',
  unit: 'V',
} as const;

/** On the surface and this far short of the target, the Reference PICC is in a weaker field than the step asks for. */
const SHORTFALL_V = 0.05;

/**
 * The same, at the height where the Reference PICC shows `volts`. Where the field is too weak for that, a step that is
 * `optional` does not apply. Any other has missed its condition.
 */
export function receptionAtHeight(
  reader: ReaderProfile,
  volts: number,
  optional: boolean,
): Pick<Procedure, 'gather' | 'measure'> {
  const exchanges = reception(reader);
  const isOutOfReach = (voltage: number, heightMm: number): boolean => heightMm === 0 && voltage < volts - SHORTFALL_V;
  return {
    async gather(bench, signal) {
      await bench.hostLink.sendCarrier(signal);
      const { voltage, height } = await bench.referencePicc.findHeight({ volts }, signal);
      const traces = isOutOfReach(voltage.value, height.value) ? {} : await exchanges.gather(bench, signal);
      return { heightVoltage: voltage, height, ...traces };
    },
    measure(evidence) {
      const [voltage, heightMm] = ['heightVoltage', 'height'].map(
        (name) => evidenceOf(evidence, name, 'reading').value,
      ) as [number, number];
      const reached = conditionReading(HEIGHT_VOLTAGE, evidence, 'heightVoltage', volts);
      if (isOutOfReach(voltage, heightMm)) {
        const reason = `The field is weaker here: on the surface the Reference PICC shows only ${formatValue(voltage, 'V')}.`;
        return optional ? { measurements: [], notApplicable: reason } : { measurements: [], problems: [reason] };
      }
      const height: Measurement = {
        name: 'referencePicc.height',
        label: 'Height',
        unit: 'mm',
        use: 'information',
        instances: [{ value: heightMm }],
      };
      const findings = exchanges.measure(evidence);
      return { ...findings, measurements: [...findings.measurements, reached, height] };
    },
  };
}
