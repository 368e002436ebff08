import { z } from 'zod';
import { line } from '../schema.ts';

/** What an instrument says of itself. */
export const identitySchema = z.object({
  maker: line().optional(),
  model: line(),
  serial: line().optional(),
  firmware: line().optional(),
  simulated: z.boolean().optional(),
});

export type Identity = z.output<typeof identitySchema>;

/** The simulator puts this into every identity that it serves, so that no bench file can pass it off as real. */
export const SIMULATED_MARK = 'SIMULATED';

/** From the texts that an instrument sent, which may be empty, too long or hold control characters. */
export function identityOf(said: Partial<Record<'maker' | 'model' | 'serial' | 'firmware', string>>): Identity {
  const parts = Object.entries(said).map(([key, text = '']) => [
    key,
    text
      .replace(/\p{Cc}/gu, ' ')
      .slice(0, 200)
      .trim(),
  ]);
  const simulated = Object.values(said).some((text) => text?.includes(SIMULATED_MARK));
  return { model: 'Unknown', ...Object.fromEntries(parts.filter(([, text]) => text)), ...(simulated && { simulated }) };
}

export function describeIdentity({ maker, model, serial, firmware }: Identity): string {
  const name = [maker, model].filter(Boolean).join(' ');
  return [name, serial && `serial number ${serial}`, firmware && `firmware ${firmware}`].filter(Boolean).join(', ');
}

/** A sentence, if the instrument is not the one on record. */
export function serialMismatch(recorded: string | undefined, { serial }: Identity): string | undefined {
  if (!recorded || !serial || recorded.toUpperCase() === serial.toUpperCase()) return undefined;
  return `It reports the serial number ${serial}, but the bench records ${recorded}.`;
}
