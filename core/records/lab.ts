import { z } from 'zod';
import { line, paragraph } from '../schema.ts';

export const sha256Schema: z.ZodString = z.string().regex(/^[0-9a-f]{64}$/);

const COUNTER = /\{(n+)\}/;

/** Who issues reports (ISO/IEC 17025, 7.8.2.1 b). */
export const labSchema = z
  .strictObject({
    name: line().meta({ title: 'Name' }),
    accreditation: line()
      .optional()
      .meta({ title: 'Accreditation', description: 'Body and number. Printed on accredited reports only' }),
    address: paragraph(400).meta({ title: 'Address' }),
    numbering: line(40)
      .regex(COUNTER, 'Must hold a counter, such as {nnnn}.')
      .optional()
      .meta({ title: 'Report numbers', description: 'TR-{year}-{nnnn} gives TR-2026-0001' }),
    firstNumber: z
      .int('Must be a whole number.')
      .positive('Must be 1 or more.')
      .optional()
      .meta({ title: 'Lowest number', description: 'To go on from an earlier series' }),
    /** A JPEG in the evidence store. */
    logo: sha256Schema.optional(),
  })
  .meta({ title: 'Laboratory' });

export type Lab = z.output<typeof labSchema>;

/** The first number of the lab's series that is free. Without a series, reports are numbered within their campaign. */
export function nextReportNumber(
  lab: Lab | undefined,
  campaignId: string,
  issuedAt: string,
  isTaken: (number: string) => boolean,
): string {
  const pattern = lab?.numbering?.replaceAll('{year}', issuedAt.slice(0, 4)) ?? `${campaignId}-R{n}`;
  for (let count = (lab?.numbering && lab.firstNumber) || 1; ; count++) {
    const number = pattern.replace(COUNTER, (_, digits: string) => String(count).padStart(digits.length, '0'));
    if (!isTaken(number)) return number;
  }
}

export const signingSettingsSchema = z
  .strictObject({
    tokenModule: line(500)
      .optional()
      .meta({ title: 'PKCS#11 library', description: 'The full path of your token’s .dll or .so' }),
    timeStampUrl: z
      .url({ protocol: /^https?$/, error: 'Must be an http or https address.' })
      .optional()
      .meta({
        title: 'Time stamp server',
        description: 'RFC 3161. It is sent a hash of the signature, and nothing else',
      }),
  })
  .meta({ title: 'Signing' });

export type SigningSettings = z.output<typeof signingSettingsSchema>;
