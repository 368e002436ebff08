// Setting up the Reference PICC (ISO/IEC 10373-6:2001/Amd 7, M.3.6).

import type { EvidenceSet } from '../../core/evidence.ts';
import type { Measurement } from '../../core/judging/measurement.ts';
import { conditionReading } from '../../core/plan/conditions.ts';
import type { Procedure } from '../../core/plan/plan.ts';
import { formatValue } from '../../core/units.ts';

const RESONANCE = { name: 'referencePicc.resonance', label: 'Reference PICC resonance', unit: 'Hz' } as const;
const LOAD_VOLTAGE = { name: 'referencePicc.setVoltage', label: 'DC voltage after adjusting R2', unit: 'V' } as const;

function loadVoltage(evidence: EvidenceSet, volts: number): Measurement {
  return conditionReading(LOAD_VOLTAGE, evidence, 'setVoltage', volts);
}

export function tunedTo(resonanceHz: number): Procedure {
  return {
    key: `tuned-${resonanceHz}`,
    label: `Tuning the Reference PICC to ${formatValue(resonanceHz, 'Hz')}`,
    gather: async ({ referencePicc }, signal) => ({ resonance: await referencePicc.tune(resonanceHz, signal) }),
    measure: (evidence) => ({ measurements: [conditionReading(RESONANCE, evidence, 'resonance', resonanceHz)] }),
  };
}

/** Tuned, then loaded in the test PCD assembly so that it shows `volts` at exactly this field strength. */
export function calibratedAt(resonanceHz: number, assemblyFieldAPerM: number, volts: number): Procedure {
  const tuning = tunedTo(resonanceHz);
  return {
    key: `${tuning.key}-${assemblyFieldAPerM}-${volts}`,
    label: `${tuning.label} and setting ${formatValue(volts, 'V')} at ${formatValue(assemblyFieldAPerM, 'A/m')}`,
    gather: async (bench, signal) => ({
      ...(await tuning.gather(bench, signal)),
      setVoltage: await bench.referencePicc.adjustLoad({ volts, assemblyFieldAPerM }, signal),
    }),
    measure: (evidence) => ({ measurements: [...tuning.measure(evidence).measurements, loadVoltage(evidence, volts)] }),
  };
}

/** Loaded so that it shows `volts` in the reader's own field, where it lies. */
export function loadedInPlace(volts: number): Procedure {
  return {
    key: `loaded-${volts}`,
    label: `Adjusting R2 for ${formatValue(volts, 'V')}`,
    async gather({ hostLink, referencePicc }, signal) {
      await hostLink.sendCarrier(signal);
      return { setVoltage: await referencePicc.adjustLoad({ volts }, signal) };
    },
    measure: (evidence) => ({ measurements: [loadVoltage(evidence, volts)] }),
  };
}
