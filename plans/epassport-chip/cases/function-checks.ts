// L.8: whether the samples still work, after all that has been done to them.
import { functionCheck, ON_THE_READER } from '../function-check.ts';
import { resonanceRangeOf } from '../ics.ts';
import { AT_ROOM_TEMPERATURE, type ChipCase, clause, HANDLING } from '../samples.ts';
import { operatingFieldSteps, resonanceSteps, SHAPING_NEEDS } from './layer-2.ts';

export const FUNCTION_CHECKS: readonly ChipCase[] = [
  {
    ...clause('L.8.1.1', 'Application functionality check'),
    description:
      'Over the APDU reader, cardbench gains access as the ICS declares and reads EF.COM, DG1, DG2, EF.SOD and the optional groups ' +
      'that need no EAC. Each group must have its hash in EF.SOD, whose signature must hold. Active authentication must succeed where it is declared.',
    basis: 'standard',
    needs: [...HANDLING, { role: 'cardLink' }],
    faults: ['altered-portrait', 'forged-sod', 'cloned'],
    steps: (ics) =>
      ics.samples.map(({ id: sample }) => ({
        key: 'lds',
        label: 'Reading of the LDS',
        ...functionCheck(ics, sample),
        ...AT_ROOM_TEMPERATURE,
        sample,
        station: ON_THE_READER,
      })),
  },
  {
    ...clause('L.8.1.2', 'Electrical functionality check'),
    description:
      'Each sample takes the resonance test of L.4.4 if the ICS declares a range for it, and else the operating field strength test of L.4.2.',
    basis: 'standard',
    needs: HANDLING,
    faults: ['detuned'],
    steps: (ics) =>
      ics.samples.flatMap(({ id }) =>
        resonanceRangeOf(ics)
          ? resonanceSteps(ics, id)
          : operatingFieldSteps(ics, id).map((step) => ({ ...step, needs: [...SHAPING_NEEDS, ...(step.needs ?? [])] })),
      ),
  },
];
