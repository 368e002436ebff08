// An ICS is a zod schema. Its `.meta()` carries what the wizard and the report need: see FormSchema.
import { z } from 'zod';
import { type FieldProblem, isoDate, line, paragraph } from '../schema.ts';

export const MAX_SAMPLES = 20;

export const applicantSchema = z
  .strictObject({
    name: line().meta({ title: 'Company' }),
    contact: line().optional().meta({ title: 'Contact', description: 'Name, e-mail or telephone' }),
    address: paragraph(400).meta({ title: 'Address' }),
  })
  .meta({ title: 'Applicant' });

const product = z
  .strictObject({
    name: line().meta({ title: 'Product name' }),
    version: line().optional().meta({ title: 'Hardware and firmware version' }),
    description: paragraph().optional().meta({ title: 'Description' }),
  })
  .meta({ title: 'Product' });

const sample = z.strictObject({
  id: line(40).meta({ title: 'Serial number' }),
  receivedOn: isoDate().optional().meta({ title: 'Received on' }),
  condition: line().optional().meta({ title: 'Condition' }),
});

const samples = z
  .array(sample)
  .min(1, 'List at least one sample.')
  .max(MAX_SAMPLES, `At most ${MAX_SAMPLES} samples.`)
  .superRefine((list, context) => {
    for (const [index, { id }] of list.entries()) {
      if (list.findIndex((other) => other.id === id) === index) continue;
      context.addIssue({ code: 'custom', path: [index, 'id'], message: 'Another sample has this serial number.' });
    }
  })
  .meta({ title: 'Samples', itemTitle: 'sample' });

/** The part that every plan's ICS shares. A plan extends it with `plan` and `declarations`. */
export const commonIcsSchema = z.strictObject({
  format: z.literal('cardbench-ics'),
  version: z.literal(1),
  plan: z.string(),
  applicant: applicantSchema,
  product,
  samples,
});

export type Ics<Declarations = unknown> = z.output<typeof commonIcsSchema> & { declarations: Declarations };

export function icsSchemaOf<Declarations>(
  planId: string,
  declarations: z.ZodType<Declarations>,
  crossCheck?: (ics: Ics<Declarations>) => FieldProblem[],
): z.ZodType<Ics<Declarations>> {
  return commonIcsSchema
    .extend({ plan: z.literal(planId, `This ICS is not for the plan ${planId}.`), declarations })
    .superRefine((ics, context) => {
      for (const { path, message } of crossCheck?.(ics as Ics<Declarations>) ?? [])
        context.addIssue({ code: 'custom', path: path.split('.'), message });
    });
}
