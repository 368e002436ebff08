import { InputError } from '../../core/errors.ts';
import { type Decoded, decodeLines } from '../../core/iso7816/decode/decode.ts';
import { counted } from '../../core/units.ts';
import { contactLinesOf } from '../../drivers/files/contact-lines.ts';
import { readProfile } from '../../drivers/files/profile.ts';
import { readCaptureFile } from '../../drivers/files/read.ts';

/** A trace stands in its attempt's row. */
const MAX_CHARACTERS = 30_000;

/** `channels` are those of I/O, CLK and RST, as far as they are given. */
export async function readLine({
  path,
  channels: [io, clk, rst],
}: {
  path: string;
  channels: string[];
}): Promise<Decoded> {
  const decoded = decodeLines(contactLinesOf(await readCaptureFile(path), { io, clk, rst }));
  if (decoded.frames.length === 0) throw new InputError(decoded.problems[0]);
  const count = decoded.frames.reduce((sum, { characters }) => sum + characters.length, 0);
  if (count <= MAX_CHARACTERS) return decoded;
  throw new InputError(
    `The file holds ${counted(count, 'character')}, and a step takes at most ${MAX_CHARACTERS}. Record just the Test Scenario.`,
  );
}

export function readHeights({ path }: { path: string }): Promise<number[]> {
  return readProfile(path);
}
