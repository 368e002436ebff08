// Fields that the ICS of several plans have.
import { z } from 'zod';
import { messageOf } from '../../core/errors.ts';
import { fromHex, toHex } from '../../core/hex.ts';
import { type CommandApdu, decodeApdu } from '../../core/iso7816/apdu.ts';
import { BIT_RATES, type BitRate } from '../../core/iso14443/constants.ts';
import type { RateCapability } from '../../core/iso14443/parameters.ts';
import { line } from '../../core/schema.ts';

/** Text that `parse` takes without throwing. */
export function parsed(
  text: z.ZodString,
  parse: (value: string) => unknown,
  explain = (cause: string) => cause,
): z.ZodString {
  return text.superRefine((value, context) => {
    try {
      parse(value);
    } catch (error) {
      context.addIssue({ code: 'custom', message: explain(messageOf(error)) });
    }
  });
}

export function apduIn(hex: string): CommandApdu {
  const apdu = decodeApdu(fromHex(hex));
  if (!apdu) throw new Error('This is no command APDU: its length does not fit its Lc.');
  return apdu;
}

export const apdu: z.ZodString = parsed(line(2000), apduIn);

/** Upper case, without spaces. */
export const plainHex = (typed: string): string => toHex(fromHex(typed));

export const ascending = (rates: readonly BitRate[]): BitRate[] => [...new Set(rates)].sort((a, b) => a - b);

export const anyRates = z
  .array(z.literal(BIT_RATES).meta({ unit: 'kbit/s' }))
  .refine((rates) => rates.includes(106), '106 kbit/s is mandatory.')
  .default([106]);

interface OfferedRates {
  toCard: BitRate[];
  fromCard: BitRate[];
  sameBothWays: boolean;
}

export function offeredRates(rateList: z.ZodType<BitRate[]>): z.ZodType<OfferedRates> {
  return z
    .strictObject({
      toCard: rateList.meta({ title: 'From PCD to PICC' }),
      fromCard: rateList.meta({ title: 'From PICC to PCD' }),
      sameBothWays: z.boolean().default(false).meta({ title: 'Must be the same in both directions' }),
    })
    .refine(
      ({ toCard, fromCard, sameBothWays }) =>
        !sameBothWays || new Set(toCard).symmetricDifference(new Set(fromCard)).size === 0,
      {
        path: ['fromCard'],
        message: 'List the same rates in both directions.',
      },
    )
    .meta({ title: 'Bit rates that the ATS or ATQB claims' });
}

export function capabilityOf({ toCard, fromCard, sameBothWays }: OfferedRates): RateCapability {
  return { pcd: ascending(toCard), picc: ascending(fromCard), sameBothWays };
}
