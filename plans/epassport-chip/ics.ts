// Table L.2, with what the tests need beyond it.

import { z } from 'zod';
import { mrzInformationOf } from '../../core/emrtd/mrz.ts';
import { certificatesInPem } from '../../core/emrtd/pki/certificate.ts';
import { BIT_RATES, CARD_TYPES } from '../../core/iso14443/constants.ts';
import type { Ics } from '../../core/plan/ics.ts';
import { type FieldProblem, line, numberIn, paragraph } from '../../core/schema.ts';
import { apdu, offeredRates, parsed } from '../shared/ics-fields.ts';

const MAX_PEM_CHARACTERS = 200_000;
const MAX_OWN_COMMANDS = 20;

function object(context: z.RefinementCtx, field: string, message: string): void {
  context.addIssue({ code: 'custom', path: [field], message });
}

const antenna = z
  .strictObject({
    location: line().meta({ title: 'Location', description: 'Which page, and where on it' }),
    dimensions: line().meta({ title: 'Dimensions' }),
    shielding: line().optional().meta({ title: 'Shielding', description: 'How, if there is any' }),
    class1: z.boolean().default(false).meta({ title: 'Claimed to be Class 1' }),
    resonanceMinMHz: numberIn(5, 60, 'MHz')
      .optional()
      .meta({ title: 'Lowest resonance', description: 'For the optional L.4.4' }),
    resonanceMaxMHz: numberIn(5, 60, 'MHz').optional().meta({ title: 'Highest resonance' }),
  })
  .superRefine(({ resonanceMinMHz: min, resonanceMaxMHz: max }, context) => {
    if ((min === undefined) !== (max === undefined))
      object(context, min ? 'resonanceMaxMHz' : 'resonanceMinMHz', 'Give both ends of the range, or neither.');
    else if (min && max && max <= min) object(context, 'resonanceMaxMHz', 'Must be above the lowest resonance.');
  })
  .meta({ title: 'Antenna' });

const document = z
  .strictObject({
    lengthMm: numberIn(20, 250, 'mm')
      .default(125)
      .meta({ title: 'Length', description: 'ID-1 gets 20 ESD zones, any other size a 1 cm mesh' }),
    widthMm: numberIn(20, 250, 'mm').default(88).meta({ title: 'Width' }),
  })
  .prefault({})
  .meta({ title: 'Size of the document' });

const rateList = z
  .array(z.literal(BIT_RATES).meta({ unit: 'kbit/s' }))
  .refine((rates) => rates.includes(106) && rates.includes(424), '106 and 424 kbit/s are mandatory (L.2).')
  .default([106, 424]);

const mrzEntry = z.strictObject({
  sample: line(40).optional().meta({ title: 'Sample', description: 'All others, if left empty' }),
  mrz: parsed(z.string().max(200, 'At most 200 characters.'), mrzInformationOf)
    .optional()
    .meta({ title: 'MRZ', description: 'A passport’s second line will do', secret: true }),
});

const commands = z
  .strictObject({
    wtx: apdu.optional().meta({
      title: 'Command that asks for WTX',
      description: 'TEST_COMMAND3, in plain hexadecimal. It is sent once access is granted',
    }),
    eac: z.array(apdu).max(MAX_OWN_COMMANDS, `At most ${MAX_OWN_COMMANDS} commands.`).default([]).meta({
      title: 'EAC commands',
      itemTitle: 'command',
      description: 'They end TEST_COMMAND_SEQUENCE1, and each must get 9000',
    }),
  })
  .prefault({})
  .meta({ title: 'The applicant’s commands (L.7)' });

const laboratory = z
  .strictObject({
    countryCertificates: parsed(
      paragraph(MAX_PEM_CHARACTERS),
      certificatesInPem,
      (cause) => `Cannot be read: ${cause}.`,
    )
      .optional()
      .meta({
        title: 'Country certificates (CSCA)',
        description: 'In PEM. Without any, the signer’s chain is not checked',
        printedAs: 'Supplied; see results.json',
      }),
  })
  .prefault({})
  .meta({ title: 'Supplied by the laboratory' });

export const chipDeclarations = z
  .strictObject({
    types: z
      .array(z.enum(CARD_TYPES).meta({ labels: { A: 'Type A', B: 'Type B' } }))
      .min(1, 'Choose at least one.')
      .meta({ title: 'Modulation type' }),
    identifier: z
      .enum(['random', 'fixed'], 'Choose "random" or "fixed".')
      .meta({ title: 'UID or PUPI', labels: { random: 'Random', fixed: 'Fixed' } }),
    accessControl: z
      .array(
        z
          .enum(['plain', 'bac', 'pace', 'eac'])
          .meta({ labels: { plain: 'Plaintext', bac: 'BAC', pace: 'PACE', eac: 'EAC' } }),
      )
      .min(1, 'Choose at least one.')
      .meta({ title: 'Access control' }),
    authentication: z
      .array(
        z
          .enum(['passive', 'active'])
          .meta({ labels: { passive: 'Passive Authentication', active: 'Active Authentication' } }),
      )
      .refine((list) => list.includes('passive'), 'Every ePassport has Passive Authentication.')
      .default(['passive'])
      .meta({ title: 'Authentication' }),
    bitRates: offeredRates(rateList),
    antenna,
    document,
    mrzs: z.array(mrzEntry).default([]).meta({
      title: 'MRZ of the samples',
      itemTitle: 'MRZ',
      description: 'For BAC and PACE. It stays out of reports',
    }),
    commands,
    laboratory,
  })
  .superRefine(({ accessControl, commands: { eac } }, context) => {
    const isProtected = accessControl.includes('bac') || accessControl.includes('pace');
    if (accessControl.includes('plain') === isProtected)
      object(context, 'accessControl', 'Choose either plaintext, or BAC, PACE or both.');
    if (accessControl.includes('eac') === (eac.length === 0)) {
      context.addIssue({
        code: 'custom',
        path: ['commands', 'eac'],
        message: 'Give these commands if EAC is declared, and only then.',
      });
    }
  })
  .meta({ title: 'Declarations (Table L.2)' });

export type ChipDeclarations = z.output<typeof chipDeclarations>;
export type ChipIcs = Ics<ChipDeclarations>;

export function mrzOf({ declarations }: ChipIcs, sample: string): string | undefined {
  const entries = declarations.mrzs.filter(({ mrz }) => mrz);
  return (entries.find((entry) => entry.sample === sample) ?? entries.find((entry) => !entry.sample))?.mrz;
}

export function mrzProblems(ics: ChipIcs): FieldProblem[] {
  const { mrzs, accessControl } = ics.declarations;
  const ids = ics.samples.map(({ id }) => id);
  const misplaced = mrzs.flatMap(({ sample, mrz }, index) => {
    const path = `declarations.mrzs.${index}.sample`;
    if (sample && !ids.includes(sample)) return { path, message: 'No sample has this serial number.' };
    const isSecond = mrz && mrzs.slice(0, index).some((other) => other.mrz && other.sample === sample);
    return isSecond ? { path, message: 'An earlier MRZ is for the same sample.' } : [];
  });
  const lacking = accessControl.includes('plain') ? [] : ids.filter((id) => !mrzOf(ics, id));
  return lacking.length > 0
    ? [...misplaced, { path: 'declarations.mrzs', message: `Give the MRZ of ${lacking.join(', ')}.` }]
    : misplaced;
}

/** In Hz. */
export function resonanceRangeOf({
  declarations: { antenna },
}: ChipIcs): [lowest: number, highest: number] | undefined {
  const { resonanceMinMHz: min, resonanceMaxMHz: max } = antenna;
  return min && max ? [1e6 * min, 1e6 * max] : undefined;
}
