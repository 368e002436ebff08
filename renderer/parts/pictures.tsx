import { CloseButton } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { InputError } from '../../core/errors.ts';
import { call } from '../api/client.ts';
import { useQuery } from '../api/hooks.ts';

export const PICTURE_TYPES = 'image/jpeg,image/png,image/webp';
const LONGEST_SIDE_PX = 1600;
const MAX_PICTURE_BYTES = 50 * 2 ** 20;

/** Stores a picture upright, on white, at a size fit for a report, and without the camera's data. Returns its hash. */
export async function addPicture(file: File): Promise<string> {
  if (file.size > MAX_PICTURE_BYTES)
    throw new InputError(`${file.name} is larger than the limit of ${MAX_PICTURE_BYTES / 2 ** 20} MiB.`);
  const bitmap = await createImageBitmap(file).catch(() =>
    Promise.reject(new InputError(`${file.name} is not a JPEG, PNG or WebP picture.`)),
  );
  const scale = Math.min(1, LONGEST_SIDE_PX / Math.max(bitmap.width, bitmap.height));
  const canvas = new OffscreenCanvas(Math.ceil(bitmap.width * scale), Math.ceil(bitmap.height * scale));
  const context = canvas.getContext('2d')!;
  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  const jpeg = await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.9 });
  return call('records.addImage', { jpeg: new Uint8Array(await jpeg.arrayBuffer()) });
}

export function StoredPicture({
  sha256,
  label,
  onRemove,
}: {
  sha256: string;
  label: string;
  onRemove?(): void;
}): ReactNode {
  const { data, problem } = useQuery('records.image', { sha256 });
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    if (!data) return;
    const made = URL.createObjectURL(new Blob([data as BlobPart], { type: 'image/jpeg' }));
    setUrl(made);
    return () => URL.revokeObjectURL(made);
  }, [data]);
  return (
    <div style={{ display: 'flex', alignItems: 'start' }}>
      <img
        src={url}
        alt={problem ?? label}
        style={{ height: 64, maxWidth: 160, objectFit: 'contain', borderRadius: 4 }}
      />
      {onRemove && <CloseButton size="sm" aria-label={`Remove: ${label}`} onClick={onRemove} />}
    </div>
  );
}
