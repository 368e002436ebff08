// The waits that ISO/IEC 14443-3 and -4 ask of every reader, beyond those in the limit sets.
import type { Limit } from '../../../core/judging/limit.ts';
import { ISO_14443_3_2001, ISO_14443_4_2001 } from '../../limit-sets/standards.ts';
import { WAITS } from './waits.ts';

function least({ name }: { name: string }, min: Limit['min'], standard: string, clause: string): Limit {
  return { id: `reader.${name}`, quantity: name, unit: 's', min, standard, clause, status: 'confirmed' };
}

export const WAIT_LIMITS: readonly Limit[] = [
  least(WAITS.beforeA, 5e-3, ISO_14443_3_2001, '5'),
  least(WAITS.beforeB, 5e-3, ISO_14443_3_2001, '5'),
  least(WAITS.startUp, { of: 'sfgt' }, ISO_14443_4_2001, '5.2.5'),
  least(WAITS.forAnswer, { of: 'fwt' }, ISO_14443_4_2001, '7.2'),
];
