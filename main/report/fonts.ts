// Roboto, which ships with pdfmake, covers Latin, Greek and Cyrillic. Other scripts borrow a font of the system.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { type Font, openSync } from 'fontkit';
import type { ContentText, TFontDictionary } from 'pdfmake/interfaces.js';

export const BODY_FONT = 'Roboto';

const ROBOTO = join(dirname(createRequire(import.meta.url).resolve('pdfmake/package.json')), 'fonts', 'Roboto');
const WINDOWS = join(process.env.WINDIR ?? 'C:\\Windows', 'Fonts');

const SYSTEM_FONTS = [
  '/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf',
  '/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc',
  '/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf',
  '/System/Library/Fonts/Supplemental/Arial Unicode.ttf',
  ...['arial.ttf', 'seguisym.ttf', 'msyh.ttc', 'YuGothR.ttc', 'malgun.ttf', 'LeelawUI.ttf'].map((name) =>
    join(WINDOWS, name),
  ),
];

/** pdfmake lays text out from left to right only, which would scramble these. */
const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}]/u;

interface Face {
  name: string;
  font: Font;
}

export class Fonts {
  readonly dictionary: TFontDictionary = {
    [BODY_FONT]: {
      normal: join(ROBOTO, 'Roboto-Regular.ttf'),
      bold: join(ROBOTO, 'Roboto-Medium.ttf'),
      italics: join(ROBOTO, 'Roboto-Italic.ttf'),
    },
  };
  readonly #body = openSync(join(ROBOTO, 'Roboto-Regular.ttf')) as Font;
  #fallbacks?: Face[];

  isOwnFile(path: string): boolean {
    return dirname(path) === ROBOTO || SYSTEM_FONTS.includes(path);
  }

  /** The text in runs of one font each. A character that no font has prints as its code point, never as a blank. */
  runsOf(given: string): string | ContentText[] {
    if (/^[\n -~]*$/.test(given)) return given;
    const runs: { text: string; font: string }[] = [];
    for (const character of given.normalize('NFC').replace(/\r/g, '').replace(/\t/g, ' ')) {
      const code = character.codePointAt(0) ?? 0;
      const inBody = character === '\n' || this.#body.hasGlyphForCodePoint(code);
      const fallback = inBody || RIGHT_TO_LEFT.test(character) ? undefined : this.#fallbackFor(code);
      const text = inBody || fallback ? character : `[U+${code.toString(16).toUpperCase().padStart(4, '0')}]`;
      const font = fallback ?? BODY_FONT;
      const last = runs.at(-1);
      if (last?.font === font) last.text += text;
      else runs.push({ text, font });
    }
    return runs.length === 1 && runs[0]?.font === BODY_FONT ? runs[0].text : runs;
  }

  /** Applies `runsOf` to every `text` in a piece of a document definition, in place. */
  apply<Node>(node: Node): Node {
    if (typeof node !== 'object' || node === null) return node;
    for (const [key, value] of Object.entries(node)) {
      if (key === 'text' && typeof value === 'string') Reflect.set(node, key, this.runsOf(value));
      else this.apply(value);
    }
    return node;
  }

  #fallbackFor(code: number): string | undefined {
    this.#fallbacks ??= SYSTEM_FONTS.filter((path) => existsSync(path)).map((path, index) => {
      const opened = openSync(path);
      const font = 'fonts' in opened ? (opened.fonts[0] as Font) : opened;
      // pdfmake takes one face of a collection as [path, name], which its types leave out.
      const source = ('fonts' in opened ? [path, font.postscriptName] : path) as string;
      const name = `Fallback${index}`;
      this.dictionary[name] = { normal: source, bold: source, italics: source };
      return { name, font };
    });
    return this.#fallbacks.find(({ font }) => font.hasGlyphForCodePoint(code))?.name;
  }
}
