// Setting up the Reference PICC (ISO/IEC 10373-6:2001/Amd 7, M.3.6).

import type { EvidenceSet } from '../../core/evidence.ts';
import type { Measurement } from '../../core/judging/measurement.ts';
import { conditionReading } from '../../core/plan/conditions.ts';
import type { Procedure, TunedSetup } from '../../core/plan/plan.ts';
import { formatValue } from '../../core/units.ts';

export const RESONANCE = { name: 'referencePicc.resonance', label: 'Reference PICC resonance', unit: 'Hz' } as const;
export const LOAD_VOLTAGE = {
  name: 'referencePicc.setVoltage',
  label: 'DC voltage after adjusting R2',
  unit: 'V',
} as const;
export const MODULATION = {
  name: 'referencePicc.setModulation',
  label: 'Load modulation after adjusting Rmod',
  unit: 'V peak',
} as const;

function loadVoltage(evidence: EvidenceSet, volts: number): Measurement {
  return conditionReading(LOAD_VOLTAGE, evidence, 'setVoltage', volts);
}

/** `piccNumber` is for plans that use several Reference PICCs. */
export function tunedTo(resonanceHz: number, piccNumber?: number): TunedSetup {
  return {
    tuning: {
      key: `tuned-${resonanceHz}${piccNumber ? `-${piccNumber}` : ''}`,
      label: `Tuning ${piccNumber ? `Reference PICC ${piccNumber}` : 'the Reference PICC'} to ${formatValue(resonanceHz, 'Hz')}`,
      gather: async ({ referencePicc }, signal) => ({
        resonance: await referencePicc.tune(resonanceHz, signal, piccNumber),
      }),
      measure: (evidence) => ({ measurements: [conditionReading(RESONANCE, evidence, 'resonance', resonanceHz)] }),
    },
  };
}

export function loading(assemblyFieldAPerM: number, volts: number, usualOhms?: number): Procedure {
  return {
    key: `loaded-${assemblyFieldAPerM}-${volts}`,
    label: `Setting ${formatValue(volts, 'V')} at ${formatValue(assemblyFieldAPerM, 'A/m')}`,
    gather: async ({ referencePicc }, signal) => ({
      setVoltage: await referencePicc.adjustLoad({ volts, assemblyFieldAPerM, usualOhms }, signal),
    }),
    measure: (evidence) => ({ measurements: [loadVoltage(evidence, volts)] }),
  };
}

/** Tuned, then loaded in the test PCD assembly so that it shows `volts` at exactly this field strength. */
export function calibratedAt(
  resonanceHz: number,
  assemblyFieldAPerM: number,
  volts: number,
  usualOhms?: number,
): TunedSetup {
  return { ...tunedTo(resonanceHz), calibration: loading(assemblyFieldAPerM, volts, usualOhms) };
}

export interface Modulating {
  resonanceHz: number;
  assemblyFieldAPerM: number;
  volts: number;
  peakVolts: number;
  /** Where the resistors are likely to end up. */
  usualOhms?: { r2: number; rMod: number };
}

/** The same, and then Rmod is set for a load modulation amplitude. */
export function modulatingAt({ resonanceHz, assemblyFieldAPerM, volts, peakVolts, usualOhms }: Modulating): TunedSetup {
  const load = loading(assemblyFieldAPerM, volts, usualOhms?.r2);
  const calibration: Procedure = {
    key: `${load.key}-${peakVolts}`,
    label: `${load.label}, with a load modulation of ${formatValue(peakVolts, 'V peak')}`,
    gather: async (bench, signal) => ({
      ...(await load.gather(bench, signal)),
      setModulation: await bench.referencePicc.adjustModulation(
        { peakVolts, assemblyFieldAPerM, usualOhms: usualOhms?.rMod },
        signal,
      ),
    }),
    measure: (evidence) => ({
      measurements: [loadVoltage(evidence, volts), conditionReading(MODULATION, evidence, 'setModulation', peakVolts)],
    }),
  };
  return { ...tunedTo(resonanceHz), calibration };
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
