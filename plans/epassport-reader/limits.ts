import type { Limit } from '../../core/judging/limit.ts';
import { EPASSPORT_LIMITS } from '../limit-sets/epassport.ts';
import { ISO_14443_2001_LIMITS } from '../limit-sets/iso14443-2001.ts';
import { AMD_7 } from '../limit-sets/standards.ts';
import { WAIT_LIMITS } from '../shared/reader/limits.ts';
import { scenarioLimits } from '../shared/scenario-procedure.ts';

/** What the Reference PICC is set to show, and is then compared with (M.4.1.2). */
export const LOAD_VOLTS = 6;

export const BASE_EGT = { name: 'pcd.egtByBaseStandard', label: 'Reader EGT, by ISO/IEC 14443-3 alone' } as const;

const annexM = { standard: AMD_7, status: 'confirmed' } as const;

export const READER_LIMITS: readonly Limit[] = [
  { ...annexM, id: 'm.hmin', quantity: 'pcd.vdcAtHmin', unit: 'V', min: LOAD_VOLTS, clause: 'M.4.1.2' },
  { ...annexM, id: 'm.hmax', quantity: 'pcd.vdcAtHmax', unit: 'V', max: LOAD_VOLTS, clause: 'M.4.1.2' },
  {
    ...annexM,
    id: 'm.temperature',
    quantity: 'temperature',
    unit: '°C',
    min: { of: 'lowest' },
    max: { of: 'highest' },
    clause: 'M.2, M.3',
  },
  {
    ...annexM,
    id: 'm.resonance',
    quantity: 'referencePicc.resonance',
    unit: 'Hz',
    min: { of: 'nominal', times: 0.98 },
    max: { of: 'nominal', times: 1.02 },
    clause: 'M.3',
  },
  // The annex gives "6,0 V" and no tolerance. We take what rounds to that.
  ...Object.entries({ setVoltage: 'M.3.6', heightVoltage: 'M.4.2.2' }).map(
    ([name, clause]): Limit => ({
      ...annexM,
      id: `m.${name}`,
      quantity: `referencePicc.${name}`,
      unit: 'V',
      min: { of: 'nominal', plus: -0.05 },
      max: { of: 'nominal', plus: 0.05 },
      clause,
      status: 'assumed',
    }),
  ),
  // No tolerance is given here either. A stronger signal would be easier to receive, so the band lies mostly below.
  {
    ...annexM,
    id: 'm.setModulation',
    quantity: 'referencePicc.setModulation',
    unit: 'V peak',
    min: { of: 'nominal', times: 0.97 },
    max: { of: 'nominal', times: 1.01 },
    clause: 'M.4.2.2',
    status: 'assumed',
  },
  ...scenarioLimits(AMD_7, 'M.4.2, M.5, M.6'),
  ...WAIT_LIMITS,
  ...EPASSPORT_LIMITS,
  ...ISO_14443_2001_LIMITS.filter(({ quantity }) => quantity === 'pcd.egt').map((limit) => ({
    ...limit,
    id: `base.${limit.id}`,
    quantity: BASE_EGT.name,
  })),
];
