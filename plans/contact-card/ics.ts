import { z } from 'zod';
import { CLOCK_STOPS } from '../../core/iso7816/parameters.ts';
import { tpduOf } from '../../core/iso7816/tpdu.ts';
import { line, numberIn } from '../../core/schema.ts';
import { command, plainHex, protocols, rates, testScenarioOf, voltageClasses } from '../shared/contact/ics.ts';

const entry = z.strictObject({
  command: command.meta({ title: 'APDU' }),
  status: line(5)
    .regex(/^[69][0-9a-f] ?[0-9a-f]{2}$/i, 'A status word, such as 9000.')
    .default('9000')
    .meta({ title: 'Expected status', printedAfter: 'with the status' }),
});

const ofVpp = { shownWhen: { field: 'vpp', is: true } };

export const cardDeclarations = z
  .strictObject({
    voltageClasses,
    protocols,
    convention: z
      .enum(['direct', 'inverse'])
      .default('direct')
      .meta({ title: 'Convention', labels: { direct: 'Direct', inverse: 'Inverse' } }),
    clockStop: z
      .enum(CLOCK_STOPS)
      .default('none')
      .meta({
        title: 'Clock stop',
        labels: { none: 'Not supported', low: 'In state L', high: 'In state H', either: 'In either state' },
      }),
    otherRates: rates.meta({
      title: 'Further values of PPS1',
      itemTitle: 'value',
      description: 'Hexadecimal. The default etu and that of TA1 are always tested',
    }),
    vpp: z.boolean().default(false).meta({ title: 'Needs VPP' }),
    vppVolts: numberIn(6, 25, 'V')
      .int()
      .default(21)
      .meta({ title: 'Programming voltage P', ...ofVpp }),
    vppMilliamperes: z
      .literal([25, 50, 100])
      .default(50)
      .meta({ title: 'Programming current I', unit: 'mA', ...ofVpp }),
    eightContacts: z.boolean().default(true).meta({ title: 'Has the contacts C4 and C8' }),
    testScenario: testScenarioOf(
      entry,
      'Short APDUs in hexadecimal. The list is repeated until it has run for 1 s, and is printed in the report',
    ),
  })
  .superRefine(({ vpp, voltageClasses, protocols, testScenario }, context) => {
    if (!vpp) return;
    const object = (message: string): void => context.addIssue({ code: 'custom', path: ['vpp'], message });
    if (!voltageClasses.includes('A') || !protocols.includes(0)) object('VPP is tested in class A, with T=0.');
    else if (context.issues.length === 0 && !testScenario.some((each) => tpduOf(each.command).data))
      object('The Test Scenario needs a command that writes.');
  })
  .meta({ title: 'The card' });

export type CardDeclarations = z.output<typeof cardDeclarations>;

export function commandsOf({ testScenario }: CardDeclarations): { command: string; status: string }[] {
  return testScenario.map(({ command, status }) => ({ command: plainHex(command), status: plainHex(status) }));
}

export function programmingOf({
  vpp,
  vppVolts,
  vppMilliamperes,
}: CardDeclarations): { volts: number; amperes: number } | undefined {
  return vpp ? { volts: vppVolts, amperes: vppMilliamperes / 1000 } : undefined;
}
