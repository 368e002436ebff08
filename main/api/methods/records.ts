// A campaign's paperwork: the room, the samples, the review.
import { z } from 'zod';
import { InputError } from '../../../core/errors.ts';
import { environmentSchema, reviewSchema, sampleRecordSchema } from '../../../core/records/entry.ts';
import { sha256Schema } from '../../../core/records/lab.ts';
import { obstaclesOf } from '../../../core/records/obstacles.ts';
import { dossierOf } from '../../records/dossier.ts';
import { addImage, readImage } from '../../records/images.ts';
import { recordReview } from '../../records/review.ts';
import { method } from '../method.ts';
import { campaignId } from './campaigns.ts';

const reviewInput = reviewSchema.omit({ act: true }).extend({ campaignId });

export const recordMethods = {
  'records.get': method(z.object({ campaignId }), (input, { store }) => {
    const dossier = dossierOf(store, input.campaignId);
    return { entries: dossier.entries, obstacles: obstaclesOf(dossier) };
  }),

  'records.setEnvironment': method(
    environmentSchema.extend({ campaignId }),
    ({ campaignId: id, ...reading }, { store }) => {
      store.campaigns.summary(id);
      if (reading.date > new Date().toISOString()) throw new InputError(`${reading.date} has not begun yet, in UTC.`);
      store.trail.add('environment', reading.date, reading, id);
    },
  ),

  'records.setSample': method(
    sampleRecordSchema.extend({ campaignId, sample: z.string() }),
    async ({ campaignId: id, sample, ...record }, { store }) => {
      if (!store.campaigns.get(id).ics.samples.some((each) => each.id === sample))
        throw new InputError(`The campaign has no sample "${sample}".`);
      for (const photo of record.photos) await readImage(store, photo);
      store.trail.add('sample', sample, record, id);
    },
  ),

  'records.addImage': method(z.object({ jpeg: z.instanceof(Uint8Array) }), ({ jpeg }, { store }) =>
    addImage(store, jpeg),
  ),
  'records.image': method(z.object({ sha256: sha256Schema }), ({ sha256 }, { store }) => readImage(store, sha256)),

  'review.submit': method(reviewInput, ({ campaignId: id, ...review }, workbench) =>
    recordReview(workbench, id, { ...review, act: 'submitted' }),
  ),
  'review.sendBack': method(reviewInput, ({ campaignId: id, ...review }, workbench) =>
    recordReview(workbench, id, { ...review, act: 'returned' }),
  ),
  'review.approve': method(reviewInput, ({ campaignId: id, ...review }, workbench) =>
    recordReview(workbench, id, { ...review, act: 'approved' }),
  ),
};
