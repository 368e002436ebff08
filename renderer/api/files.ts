import { CancelledError } from '../../core/errors.ts';
import { call } from './client.ts';

const PIECE_BYTES = 4 * 2 ** 20;

interface UploadOptions {
  /** Puts it beside an earlier upload, as its sidecar. */
  besideId?: string;
  onProgress?(share: number): void;
  signal?: AbortSignal;
}

/** Hands a file to the main process, and returns the id by which methods take it. */
export async function upload(file: File, { besideId, onProgress, signal }: UploadOptions = {}): Promise<string> {
  const fileId = await call('files.begin', { name: file.name, size: file.size, besideId });
  for (let start = 0; start < file.size; start += PIECE_BYTES) {
    if (signal?.aborted) {
      await call('files.discard', { fileId });
      throw new CancelledError();
    }
    onProgress?.(start / file.size);
    const bytes = new Uint8Array(await file.slice(start, start + PIECE_BYTES).arrayBuffer());
    await call('files.append', { fileId, bytes });
  }
  return fileId;
}

/** Uploads a file for the length of `use`. */
export async function withUpload<T>(file: File, use: (fileId: string) => Promise<T>): Promise<T> {
  const fileId = await upload(file);
  try {
    return await use(fileId);
  } finally {
    await call('files.discard', { fileId });
  }
}

/** Electron answers with the system's save dialog, a browser with a download. */
export function save(name: string, ...content: (Uint8Array | string | Blob)[]): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob(content as BlobPart[], { type: 'application/octet-stream' }));
  link.download = name.replace(/[\p{Cc}<>:"/\\|?*]/gu, '_').replace(/^\.+/, '');
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves a file that the main process has made. */
export async function download({ fileId, name }: { fileId: string; name: string }): Promise<void> {
  const pieces: Blob[] = [];
  for (let offset = 0; ; offset += pieces.at(-1)?.size ?? 0) {
    const bytes = await call('files.read', { fileId, offset });
    if (bytes.length === 0) break;
    pieces.push(new Blob([bytes as BlobPart]));
  }
  await call('files.discard', { fileId });
  save(name, ...pieces);
}
