import { z } from 'zod';
import { LIMIT_SET_TITLES, type LimitSetId } from '../../../core/analysis/settings.ts';
import { InputError } from '../../../core/errors.ts';
import { CARD_TYPES } from '../../../core/iso14443/constants.ts';
import type { Workbench } from '../../workbench.ts';
import { method, nothing } from '../method.ts';
import { fileId } from './files.ts';

const hints = z.object({
  sampleRateHz: z.number().positive().optional(),
  type: z.enum(CARD_TYPES).optional(),
  iq: z.boolean().optional(),
});

const settings = z.object({
  channel: z.string().max(200).optional(),
  limits: z.enum(Object.keys(LIMIT_SET_TITLES) as LimitSetId[]).optional(),
  signal: z.enum(['field', 'sense', 'contact']).optional(),
  io: z.string().max(200).optional(),
  clk: z.string().max(200).optional(),
  rst: z.string().max(200).optional(),
  fieldAPerM: z.number().positive().optional(),
  window: z.literal([2001, 2011]).optional(),
  coil: z.literal([1, 2]).optional(),
});

const progressTo =
  ({ events }: Workbench) =>
  (share: number): void =>
    events.emit({ type: 'capture.progress', share });

/** One capture is open at a time. Opening another, or closing it, cancels whatever is under way. */
export const captureMethods = {
  'captures.openFile': method(z.object({ fileId, hints: hints.default({}) }), async (input, workbench) => {
    const { path } = workbench.uploads.get(input.fileId);
    void workbench.captureWorker.stop();
    return workbench.captureWorker.run('captures', 'load', { path, hints: input.hints }, progressTo(workbench));
  }),
  'captures.openStored': method(
    z.object({ sha256: z.string().max(100) }),
    async ({ sha256 }, { store, captureWorker }) => {
      const use = store.attempts.lastUseOfCapture(sha256);
      if (!use) throw new InputError('No campaign in this store has such a capture.');
      const stored = await store.files.get(sha256);
      void captureWorker.stop();
      const { channels } = await captureWorker.run('captures', 'load', { stored });
      return { channels, ...use, plan: store.campaigns.get(use.campaignId).ics.plan };
    },
  ),
  'captures.analyse': method(settings, (input, workbench) =>
    workbench.captureWorker.run('captures', 'analyse', input, progressTo(workbench)),
  ),
  'captures.plot': method(
    z.object({ range: z.tuple([z.number(), z.number()]).refine(([from, to]) => from < to), showCarrier: z.boolean() }),
    (input, { captureWorker }) => captureWorker.run('captures', 'plot', input),
  ),
  'captures.edgeNear': method(z.object({ time: z.number() }), (input, { captureWorker }) =>
    captureWorker.run('captures', 'edgeNear', input),
  ),
  'captures.export': method(
    z.object({ kind: z.enum(['frames', 'measurements', 'json', 'pcapng']) }),
    (input, { captureWorker }) => captureWorker.run('captures', 'exported', input),
  ),
  'captures.close': method(nothing, (_, { captureWorker }) => captureWorker.stop()),
};
