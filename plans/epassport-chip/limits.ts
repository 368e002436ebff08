import { subcarrierPeriods } from '../../core/iso14443/transmission.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { citing, overriding } from '../limit-sets/cite.ts';
import { ISO_14443_2001_LIMITS } from '../limit-sets/iso14443-2001.ts';
import { AMD_7 } from '../limit-sets/standards.ts';
import { CARD_BENCH_LIMITS, CLASS_1_LIMITS, limitOn } from '../shared/card/limits.ts';
import { scenarioLimits } from '../shared/scenario-procedure.ts';
import { LDS_FAULTS } from './function-check.ts';
import { LEAST_SAMPLES, SAMPLE_COUNT } from './samples.ts';

const annexL = citing('l', AMD_7);
const at = (clause: string) => ({ standard: AMD_7, clause, status: 'confirmed' }) as const;
const DECLARED = { min: { of: 'lowest' }, max: { of: 'highest' } };

export const CHIP_LIMITS: readonly Limit[] = [
  ...overriding(
    ISO_14443_2001_LIMITS.filter(({ quantity }) => quantity.startsWith('picc.')),
    [
      ...annexL('L.4.4.1', 'confirmed', [['picc.resonance', DECLARED]]),
      ...annexL('L.5.5.2', 'confirmed', [['picc.egt', { min: 0, max: 2 }]]),
      ...annexL('Table L.19', 'confirmed', [
        ['picc.tr0', { min: subcarrierPeriods(64), max: subcarrierPeriods(256) }],
        ['picc.tr1', { min: subcarrierPeriods(80), max: subcarrierPeriods(200) }],
      ]),
    ],
  ),
  ...CLASS_1_LIMITS,
  ...CARD_BENCH_LIMITS,
  ...scenarioLimits(AMD_7, 'L.4 to L.6'),
  ...Object.keys(LDS_FAULTS).map((name) => limitOn({ name: `lds.${name}`, unit: 'count' }, { max: 0 }, at('L.8.1.1'))),
  limitOn(SAMPLE_COUNT, { min: LEAST_SAMPLES }, at('L.2, L.5')),
  // The annex gives no tolerance. We take that of room temperature.
  limitOn({ name: 'temperature', unit: '°C' }, DECLARED, { ...at('L.4'), status: 'assumed' }),
];
