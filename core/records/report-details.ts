import { z } from 'zod';
import { line, paragraph } from '../schema.ts';

/** What a report states beyond the campaign's own records (ISO/IEC 17025, 7.8.2.1 c, n, o; 7.8.8). */
export const reportDetailsSchema = z
  .strictObject({
    testedBy: line().optional().meta({ title: 'Tested by', description: 'Printed where the records name nobody' }),
    place: line().optional().meta({ title: 'Place of testing', description: 'The laboratory, if left empty' }),
    deviations: paragraph().optional().meta({ title: 'Additions, deviations and exclusions' }),
    disclose: z.boolean().optional().meta({
      title: 'Attach keys and personal data',
      description: 'A passport’s MRZ, files and portrait go into results.json',
    }),
    amendmentReason: paragraph(600)
      .optional()
      .meta({ title: 'Reason for the amendment', description: 'What has changed since the last report, and why' }),
  })
  .meta({ title: 'This report' });

export type ReportDetails = z.output<typeof reportDetailsSchema>;
