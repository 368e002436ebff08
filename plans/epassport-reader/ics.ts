// Table M.1, with the design type and Zmax of M.7.
import { z } from 'zod';
import { BIT_RATES } from '../../core/iso14443/constants.ts';
import type { Ics } from '../../core/plan/ics.ts';
import type { Temperature } from '../../core/plan/plan.ts';
import { numberIn } from '../../core/schema.ts';
import { ROOM_TEMPERATURE } from '../shared/temperatures.ts';

/** The height of the volume in Table M.23. */
export function volumeHeightMm(designType: string): number {
  return designType === '99' ? 20 : 7.5;
}

const volume = z
  .strictObject({
    designType: z.enum(['1', '1a', '2', '99'], 'Choose design type "1", "1a", "2" or "99".').meta({
      title: 'PCD design type',
      labels: {
        1: '1: single step, two fields side by side',
        '1a': '1a: single step, two fields at an angle',
        2: '2: full page, one field',
        99: '99: other, one field',
      },
    }),
    angleDeg: numberIn(90, 179, '°')
      .optional()
      .meta({
        title: 'Angle between the fields',
        description: '180° would be flat',
        shownWhen: { field: 'designType', is: '1a' },
      }),
    zMaxMm: numberIn(0, 150, 'mm')
      .optional()
      .meta({ title: 'Zmax', description: 'Only if greater than the design type’s own' }),
    fieldWidthMm: numberIn(54, 400, 'mm')
      .default(96.8)
      .meta({ title: 'Width of a field', description: 'ID-3 + 10 %, unless agreed (M.3.5)' }),
    fieldLengthMm: numberIn(86, 400, 'mm')
      .default(137.5)
      .meta({ title: 'Length of a field', description: 'ID-3 + 10 %, unless agreed (M.3.5)' }),
    corners: z
      .enum(['inside', 'centred'])
      .default('inside')
      .meta({
        title: 'Reference PICC at a corner',
        labels: { inside: 'Wholly inside the field', centred: 'Centred on the corner' },
      }),
  })
  .superRefine(({ designType, angleDeg, zMaxMm }, context) => {
    const object = (field: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [field], message });
    if (designType === '1a' && angleDeg === undefined) object('angleDeg', 'Design type 1a needs the angle.');
    const height = volumeHeightMm(designType);
    if (zMaxMm !== undefined && zMaxMm < height)
      object('zMaxMm', `Design type ${designType} is tested to at least ${height} mm (Table M.23).`);
  })
  .meta({ title: 'Measurement volume' });

const temperature = z
  .strictObject({
    minC: numberIn(-60, 26, '°C').default(-10).meta({ title: 'Lowest' }),
    maxC: numberIn(20, 125, '°C').default(50).meta({ title: 'Highest' }),
  })
  .refine(({ minC, maxC }) => minC <= maxC, { path: ['maxC'], message: 'Must not be below the lowest temperature.' })
  .meta({ title: 'Operating temperature range' });

const options = z
  .strictObject({
    readerChaining: z.boolean().default(true).meta({
      title: 'Test chaining by the reader',
      description: 'It must be able to send a command of 260 bytes. Optional in M.6.4.1',
    }),
    improvedInteroperability: z.boolean().default(false).meta({
      title: 'Try the values for improved interoperability',
      description: 'Tables M.12 and M.20. Reported apart; they decide no verdict',
    }),
    fallingLoadModulation: z.boolean().default(false).meta({
      title: 'Lower the load modulation as the field rises',
      description: '30/H^1.2 mV in place of 13.1 mV. Stricter than M.4.2',
    }),
  })
  .prefault({})
  .meta({ title: 'Test options' });

export const readerDeclarations = z
  .strictObject({
    bitRates: z
      .array(z.literal(BIT_RATES).meta({ unit: 'kbit/s' }))
      .refine((rates) => rates.includes(106) && rates.includes(424), '106 and 424 kbit/s are mandatory (M.3).')
      .default([106, 424])
      .meta({ title: 'Bit rates' }),
    accessControl: z
      .array(
        z
          .enum(['plain', 'bac', 'eac'])
          .meta({ labels: { plain: 'Plaintext', bac: 'Basic Access Control', eac: 'Extended Access Control' } }),
      )
      .min(1, 'Choose at least one.')
      .meta({ title: 'Access control' }),
    authentication: z
      .array(
        z
          .enum(['passive', 'active'])
          .meta({ labels: { passive: 'Passive Authentication', active: 'Active Authentication' } }),
      )
      .default([])
      .meta({ title: 'Authentication' }),
    volume,
    temperature,
    options,
  })
  .meta({ title: 'Declarations (Table M.1)' });

export type ReaderDeclarations = z.output<typeof readerDeclarations>;
export type ReaderIcs = Ics<ReaderDeclarations>;

/** Room temperature, then the ends of the declared range within −10 °C to 50 °C (M.3.4). Hot comes last, so that no dew forms. */
export function temperaturesOf({ declarations: { temperature } }: ReaderIcs): Temperature[] {
  const ends = [Math.max(-10, temperature.minC), Math.min(50, temperature.maxC)]
    .filter((celsius) => Math.abs(celsius - ROOM_TEMPERATURE.celsius) > ROOM_TEMPERATURE.toleranceC)
    .map((celsius) => ({ celsius, toleranceC: 0.5 }));
  return [ROOM_TEMPERATURE, ...ends];
}
