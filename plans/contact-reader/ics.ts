import { z } from 'zod';
import { DEFAULT_RATE } from '../../core/iso7816/parameters.ts';
import { command, distinct, protocols, rates, ratesIn, testScenarioOf, voltageClasses } from '../shared/contact/ics.ts';

export const readerDeclarations = z
  .strictObject({
    voltageClasses,
    protocols,
    rates: rates.meta({
      title: 'Values of TA1 that it takes up',
      itemTitle: 'value',
      description: 'Hexadecimal, such as 96. The default, 11, is always tested',
    }),
    clockStop: z.boolean().default(false).meta({ title: 'Stops the clock when idle' }),
    warmReset: z.boolean().default(true).meta({ title: 'Can make a warm reset' }),
    vpp: z.boolean().default(false).meta({ title: 'Supplies VPP' }),
    testScenario: testScenarioOf(
      command,
      'Short APDUs in hexadecimal. The emulator draws out its answers so that they run for 1 s. The list is printed in the report',
    ),
  })
  .refine(({ vpp, voltageClasses, protocols }) => !vpp || (voltageClasses.includes('A') && protocols.includes(0)), {
    path: ['vpp'],
    message: 'VPP is tested in class A, with T=0.',
  })
  .meta({ title: 'The reader' });

export type ReaderDeclarations = z.output<typeof readerDeclarations>;

/** The default first. */
export function ratesOf(declarations: ReaderDeclarations): number[] {
  return [...new Set([DEFAULT_RATE, ...distinct(ratesIn(declarations.rates))])];
}
