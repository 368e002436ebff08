import { z } from 'zod';
import { method } from '../method.ts';

export const fileId: z.ZodUUID = z.uuid();

export const fileMethods = {
  'files.begin': method(
    z.object({ name: z.string().min(1).max(500), size: z.int().nonnegative(), besideId: fileId.optional() }),
    ({ name, size, besideId }, { uploads }) => uploads.begin(name, size, besideId),
  ),
  'files.append': method(z.object({ fileId, bytes: z.instanceof(Uint8Array) }), (input, { uploads }) =>
    uploads.append(input.fileId, input.bytes),
  ),
  'files.read': method(z.object({ fileId, offset: z.int().nonnegative() }), (input, { uploads }) =>
    uploads.read(input.fileId, input.offset),
  ),
  'files.discard': method(z.object({ fileId }), (input, { uploads }) => uploads.discard(input.fileId)),
};
