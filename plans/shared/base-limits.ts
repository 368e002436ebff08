import type { Direction } from '../../core/iso14443/frame.ts';
import type { Limit } from '../../core/judging/limit.ts';
import { ISO_14443_2016_LIMITS } from '../limit-sets/iso14443-2016.ts';
import { AMD_7, ISO_14443_3_2011 } from '../limit-sets/standards.ts';

/** The set took these figures from the ePassport amendment, which restates them. Other plans cite their origin. */
const ORIGINS: Record<string, string> = { 'pcd.tr2': '7.9.4.4', 'picc.fdt': '6.2.1.1' };

/** What the later editions of ISO/IEC 14443 ask of one side. */
export function baseLimitsOf(sender: Direction): Limit[] {
  return ISO_14443_2016_LIMITS.filter(({ quantity }) => quantity.startsWith(`${sender}.`)).map((limit) =>
    limit.standard.includes(AMD_7)
      ? {
          ...limit,
          id: limit.id.replace(/^[^.]+/, '2011'),
          standard: ISO_14443_3_2011,
          clause: ORIGINS[limit.quantity]!,
          status: 'recalled',
        }
      : limit,
  );
}
