import { expect, test } from 'vitest';
import { scratchFile } from '../../testing/scratch.ts';
import { MAX_JSON_BYTES, readJsonFile } from './small-file.ts';

const read = (content) => readJsonFile(scratchFile('a.json', content));
const NAME = '"Prüflabor Größe"';

test('JSON reads the same however Windows saves it', async () => {
  const utf16 = Buffer.from(`\ufeff${NAME}\r\n`, 'utf16le');
  for (const bytes of [NAME, `\ufeff${NAME}`, utf16, Buffer.from(utf16).swap16(), Buffer.from(NAME, 'latin1')])
    expect(await read(bytes)).toBe('Prüflabor Größe');
});

test.each([
  ['Cyrillic', 'cceef1eae2e0'],
  ['Polish', 'a3f3649f'],
  ['Chinese', 'b1b1bea9'],
  ['UTF-8 with a stray byte', 'c3bc20eb'],
])('a name in another code page is refused, not garbled: %s', async (_, hex) => {
  await expect(read(Buffer.from(`22${hex}22`, 'hex'))).rejects.toThrow(/Save it as UTF-8/);
});

test('the size limit holds to the byte', async () => {
  expect(await read('1'.padEnd(MAX_JSON_BYTES))).toBe(1);
  await expect(read('1'.padEnd(MAX_JSON_BYTES + 1))).rejects.toThrow(/larger than the limit of 1 MiB/);
});
