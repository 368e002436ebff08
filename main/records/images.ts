// Photos and the logo are JPEGs, which a PDF takes without decoding them. The window converts other formats.
import { InputError } from '../../core/errors.ts';
import type { Store } from '../../db/store.ts';

export const MAX_IMAGE_BYTES = 4 * 2 ** 20;

/** Walks the segments to the frame header, as the PDF writer will. */
function hasFrameHeader(bytes: Buffer): boolean {
  if (bytes.length < 4 || bytes.readUInt16BE(0) !== 0xffd8) return false;
  for (let at = 2; at + 10 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    if ([0xc0, 0xc1, 0xc2].includes(bytes[at + 1] ?? 0))
      return bytes.readUInt16BE(at + 5) > 0 && bytes.readUInt16BE(at + 7) > 0;
  }
  return false;
}

function checked(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_IMAGE_BYTES)
    throw new InputError(`The picture is larger than the limit of ${MAX_IMAGE_BYTES / 2 ** 20} MiB.`);
  if (!hasFrameHeader(Buffer.from(bytes))) throw new InputError('The picture is not a JPEG.');
  return bytes;
}

export function addImage({ files }: Store, jpeg: Uint8Array): Promise<string> {
  return files.put(checked(jpeg));
}

export async function readImage({ files }: Store, sha256: string): Promise<Uint8Array> {
  return checked(await files.get(sha256));
}
