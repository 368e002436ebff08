import { isUtf8 } from 'node:buffer';

export type Utf16 = 'utf-16le' | 'utf-16be';

/** Which UTF-16 a text is in, if any: by its mark, or by the zero byte of its first character. */
export function utf16Of([first, second]: Uint8Array): Utf16 | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

/** Decodes text in one byte or more a character: UTF-8, else Windows-1252. */
export function decodeNarrowText(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Decodes a small text file as editors save it: UTF-8 or UTF-16 with or without a mark, else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  return utf16 ? new TextDecoder(utf16).decode(bytes) : decodeNarrowText(bytes);
}

/** Whether the first bytes of a file are text. DOS ends a text with Ctrl-Z. */
export function isText(head: Uint8Array): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary from text
  return !/[\x00-\x08\x0e-\x19\x1b-\x1f]/.test(decodeText(head.subarray(0, 512)));
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n|\n|\r/);
}

/** A piece of a user's file, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > 30 ? `${text.slice(0, 30)}…` : text}"`;
}

/**
 * For text whose names get printed. A file does not say its code page, so Windows-1252 is taken only where it gives
 * what Western text has: accented letters and punctuation, at most two in a row, and no remains of UTF-8.
 */
export function isEncodingCertain(bytes: Uint8Array): boolean {
  if (utf16Of(bytes) || isUtf8(bytes)) return true;
  return !/[^\p{ASCII}À-ÿ°µ§®©€–—‘’“”„«»\u00a0]|\P{ASCII}{3}|[ÂÃ]\P{ASCII}/u.test(decodeNarrowText(bytes));
}
