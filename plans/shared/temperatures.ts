import type { Temperature } from '../../core/plan/plan.ts';

/** ISO/IEC 10373-6:2001/Amd 7, M.2. */
export const ROOM_TEMPERATURE: Temperature = { celsius: 23, toleranceC: 3 };
