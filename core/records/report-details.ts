import { z } from 'zod';
import { line, numberIn, paragraph } from '../schema.ts';

/** Who issues reports (ISO/IEC 17025, 7.8.2.1 b). */
export const labSchema = z
  .strictObject({
    name: line().meta({ title: 'Name' }),
    address: paragraph(400).meta({ title: 'Address' }),
  })
  .meta({ title: 'Laboratory' });

/** What a report states beyond the campaign's own records (7.8.2.1 c, n, o; 7.8.3.1 a). */
export const reportDetailsSchema = z
  .strictObject({
    testedBy: line().optional().meta({ title: 'Tested by' }),
    authorisedBy: line()
      .optional()
      .meta({ title: 'Authorised by', description: 'The holder of the key, if left empty' }),
    place: line().optional().meta({ title: 'Place of testing', description: 'The laboratory, if left empty' }),
    ambientC: numberIn(-20, 60, '°C').optional().meta({ title: 'Ambient temperature' }),
    humidityPercent: numberIn(0, 100, '%').optional().meta({ title: 'Relative humidity' }),
    deviations: paragraph().optional().meta({ title: 'Additions, deviations and exclusions' }),
    disclose: z.boolean().optional().meta({
      title: 'Attach keys and personal data',
      description: 'A passport’s MRZ, files and portrait go into results.json',
    }),
  })
  .meta({ title: 'This report' });

export type Lab = z.output<typeof labSchema>;
export type ReportDetails = z.output<typeof reportDetailsSchema>;
