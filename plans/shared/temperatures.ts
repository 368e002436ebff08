import type { Limit } from '../../core/judging/limit.ts';
import type { Ambient, Temperature } from '../../core/plan/plan.ts';

/** ISO/IEC 10373-6:2001/Amd 7, M.2. */
export const ROOM_TEMPERATURE: Temperature = { celsius: 23, toleranceC: 3 };

export const BASE_AMBIENT: Ambient = {
  celsius: [20, 26],
  humidityPercent: [40, 60],
  source: 'ISO/IEC 10373-6, 4.1, as recalled',
};

/** Holds each temperature to its own tolerance. */
export function temperatureLimit(source: Pick<Limit, 'standard' | 'clause' | 'status'>): Limit {
  return {
    id: 'temperature',
    quantity: 'temperature',
    unit: '°C',
    min: { of: 'lowest' },
    max: { of: 'highest' },
    ...source,
  };
}
