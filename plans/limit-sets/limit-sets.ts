import type { LimitSetId } from '../../core/analysis/settings.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { EPASSPORT_LIMITS } from './epassport.ts';
import { ISO_14443_2001_LIMITS } from './iso14443-2001.ts';
import { ISO_14443_2016_LIMITS } from './iso14443-2016.ts';

export const LIMIT_SETS: Record<LimitSetId, readonly Limit[]> = {
  'iso14443-2001': ISO_14443_2001_LIMITS,
  'iso14443-2016': ISO_14443_2016_LIMITS,
  epassport: EPASSPORT_LIMITS,
};
