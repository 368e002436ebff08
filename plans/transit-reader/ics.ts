import { z } from 'zod';
import type { Ics } from '../../core/plan/ics.ts';
import { READER_FIELDS } from '../shared/reader/base.ts';
import { temperatureRange } from '../shared/transit.ts';

export const transitDeclarations = z
  .strictObject({
    readerKind: z.enum(['ifm', 'common'], 'Choose "ifm" or "common".').meta({
      title: 'Kind of reader',
      labels: { ifm: 'IFM reader: ranges A and B', common: 'Common reader: part of range A' },
    }),
    ...READER_FIELDS,
    temperature: temperatureRange,
  })
  .meta({ title: 'Declarations' });

export type TransitDeclarations = z.output<typeof transitDeclarations>;
export type TransitIcs = Ics<TransitDeclarations>;
