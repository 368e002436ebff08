// The machine readable zone, as far as it opens the chip (Doc 9303 parts 3 to 6).
// No message here repeats what was typed: it is the key to the chip.
import { InputError } from '../errors.ts';

type Span = readonly [from: number, to: number];

interface Layout {
  /** Where each field begins. Its check digit follows it. */
  number: number;
  birth: number;
  expiry: number;
  /** Holds the rest of a document number of more than nine characters. */
  optional: Span;
  /** What the composite check digit covers. It follows the last span. */
  composite: readonly Span[];
}

/** Of the second line, in sizes 3 and 2. */
function secondLine(length: number): Layout {
  return {
    number: 0,
    birth: 13,
    expiry: 21,
    optional: [28, length - 1],
    composite: [
      [0, 10],
      [13, 20],
      [21, length - 1],
    ],
  };
}

/** Of the first two lines. */
const TD1: Layout = {
  number: 5,
  birth: 30,
  expiry: 38,
  optional: [15, 30],
  composite: [
    [5, 30],
    [30, 37],
    [38, 45],
    [48, 59],
  ],
};

export function checkDigitOf(text: string): string {
  const values = [...text].map((character, index) => (Number.parseInt(character, 36) || 0) * [7, 3, 1][index % 3]!);
  return String(values.reduce((sum, value) => sum + value, 0) % 10);
}

function checked(field: string, withDigit: string): string {
  if (checkDigitOf(withDigit.slice(0, -1)) === withDigit.at(-1)) return withDigit;
  throw new InputError(`The check digit of the ${field} does not fit. Look for a slip, such as O for 0.`);
}

function layOut(text: string): [string, Layout] {
  if (text.length === 88 || text.length === 44) return [text.slice(-44), secondLine(44)];
  if (text.length === 72 || text.length === 36) return [text.slice(-36), secondLine(36)];
  if (text.length === 90 || text.length === 60) return [text, TD1];
  throw new InputError(
    `The MRZ has ${text.length} characters. A passport’s has two lines of 44, and the second alone will do.`,
  );
}

/** Document number, date of birth and date of expiry, each with its check digit: the password of BAC and PACE. */
export function mrzInformationOf(typed: string): string {
  const plain = typed.replace(/\s/g, '').toUpperCase();
  if (/[^A-Z0-9<]/.test(plain)) throw new InputError('An MRZ holds only the letters A to Z, digits and “<”.');
  const [text, layout] = layOut(plain);
  let number = text.slice(layout.number, layout.number + 10);
  if (number.endsWith('<')) number = number.slice(0, 9) + text.slice(...layout.optional).split('<')[0];
  const information =
    checked('document number', number) +
    checked('date of birth', text.slice(layout.birth, layout.birth + 7)) +
    checked('date of expiry', text.slice(layout.expiry, layout.expiry + 7));
  checked(
    'whole line',
    layout.composite.map((span) => text.slice(...span)).join('') + text[layout.composite.at(-1)![1]],
  );
  return information;
}
