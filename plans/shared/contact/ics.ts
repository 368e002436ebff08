// The declarations that a card with contacts and its reader share.
import { z } from 'zod';
import { messageOf } from '../../../core/errors.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { isKnownRate, VOLTAGE_CLASSES } from '../../../core/iso7816/parameters.ts';
import { shortApduIn } from '../../../core/iso7816/tpdu.ts';
import { line } from '../../../core/schema.ts';

export const MAX_COMMANDS = 50;

export const voltageClasses = z
  .array(z.enum(VOLTAGE_CLASSES).meta({ labels: { A: 'A (5 V)', B: 'B (3 V)', C: 'C (1.8 V)' } }))
  .min(1, 'Choose at least one class.')
  .meta({ title: 'Voltage classes' });

export const protocols = z
  .array(z.literal([0, 1]).meta({ labels: { 0: 'T=0', 1: 'T=1' } }))
  .min(1, 'Choose at least one protocol.')
  .meta({ title: 'Protocols' });

export const command = line(800).superRefine((hex, context) => {
  try {
    shortApduIn(hex);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
  }
});

export function testScenarioOf<Item extends z.ZodType>(item: Item, description: string): z.ZodArray<Item> {
  return z
    .array(item, 'Required.')
    .min(1, 'List at least one command.')
    .max(MAX_COMMANDS, `At most ${MAX_COMMANDS} commands.`)
    .meta({ title: 'Test Scenario (4.6.4)', itemTitle: 'command', multiline: true, description });
}

export const rates = z
  .array(
    line(2).refine(
      (code) => /^[0-9a-f]{2}$/i.test(code) && isKnownRate(Number.parseInt(code, 16)),
      'Give FI and DI as in TA1, such as 96, and no reserved code.',
    ),
  )
  .max(20, 'At most 20 values.')
  .default([]);

export function ratesIn(codes: readonly string[]): number[] {
  return distinct(codes.map((code) => Number.parseInt(code, 16)));
}

/** Each once, ascending. */
export function distinct<Item extends string | number>(items: readonly Item[]): Item[] {
  return [...new Set(items)].sort((a, b) => (a < b ? -1 : 1));
}

export function plainHex(typed: string): string {
  return toHex(fromHex(typed));
}

export const AMBIENT = { celsius: [20, 26], humidityPercent: [40, 60], source: '4.1' } as const;

export const SHARED_READINGS = [
  'No copy of ISO/IEC 7816 was at hand. Limits marked as recalled have not been checked against any source. Codes and class C follow the later editions of ISO/IEC 7816-3.',
  'Where a clause only asks for values, they are reported and judged against the base standard. The total uncertainty (4.4) is that of the bench’s budget, and a value without ± has none evaluated.',
  'I/O is recorded throughout the Test Scenario. Voltages and currents are measured in captures of chosen moments of it, and not continuously.',
  'A level is the mean of a state from 40 % to 80 % of its length, and is judged against its inner bound. The outer bound is judged on single samples, with the 0.3 V that is allowed for overshoot. Edges run from 10 % to 90 % of the swing.',
  'εt is 4 clock cycles. At 20 clock cycles an etu or fewer it uses up the 0.2 etu, so the tests at that margin are inconclusive. N = 255 means 12 etu in T=0, and 11 etu in T=1.',
];
