// The quick way through ordinary rows: bytes become numbers with no string between. It stops at any row that is out
// of the ordinary, and leaves that one to cells.ts.
import type { Notation } from './cells.ts';

const [TAB, LF, CR, SPACE, QUOTE, PLUS, MINUS, ZERO, LOWER_E] = [9, 10, 13, 32, 34, 43, 45, 48, 101];
/** Larger numbers may stand for an overload, and take the slow way. */
const [MIN_EXPONENT, MAX_EXPONENT] = [-99, 12];
const POWERS_OF_TEN = Float64Array.from({ length: MAX_EXPONENT - MIN_EXPONENT + 1 }, (_, index) =>
  Number(`1e${index + MIN_EXPONENT}`),
);

/** Rows in a block. It is small enough to stay in the processor's cache. */
export const BLOCK_ROWS = 4096;

export class Scanner {
  /** The numbers scanned, one column after another, each `BLOCK_ROWS` long. */
  readonly block: Float64Array;
  rows = 0;
  /** For each cell of a row, where its column begins in the block, or -1 for a cell to pass over. */
  readonly #places: Int32Array;
  readonly #separator: number;
  readonly #decimalMark: number;

  constructor({ separator, decimalMark }: Notation, columns: readonly number[]) {
    this.block = new Float64Array(columns.length * BLOCK_ROWS);
    this.#places = new Int32Array(columns.at(-1)! + 1).fill(-1);
    for (const [position, column] of columns.entries()) this.#places[column] = position * BLOCK_ROWS;
    this.#separator = separator.charCodeAt(0);
    this.#decimalMark = decimalMark.charCodeAt(0);
  }

  /** Scans rows from `from` until `end`, a full block or a row that it cannot read, and returns where it stopped. */
  scan(bytes: Uint8Array, from: number, end: number): number {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const block = this.block;
    const places = this.#places;
    const separator = this.#separator;
    const decimalMark = this.#decimalMark;
    const lastCell = places.length - 1;
    let rowStart = from;
    let row = this.rows;

    rows: for (; rowStart < end && row < BLOCK_ROWS; row++) {
      let at = rowStart;
      let byte = bytes[at]!;
      for (let cell = 0; ; cell++) {
        const place = places[cell]!;
        while (byte === SPACE) byte = bytes[++at]!;
        if (place < 0) {
          while (byte !== separator && byte > CR && byte !== QUOTE) byte = bytes[++at]!;
        } else {
          const isQuoted = byte === QUOTE;
          if (isQuoted) byte = bytes[++at]!;
          // Signs come in no order, so this does without a branch.
          const negative = +(byte === MINUS);
          at += negative | +(byte === PLUS);
          byte = bytes[at]!;

          const digitsStart = at;
          let mantissa = 0;
          let exponent = 0;
          for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]!) mantissa = mantissa * 10 + (byte - ZERO);
          if (at === digitsStart) break rows;
          if (byte === decimalMark && (isQuoted || byte !== separator)) {
            const fractionStart = ++at;
            for (;;) {
              // Four digits at once, while all four bytes are digits.
              const four = view.getInt32(at, true) ^ 0x30303030;
              if (((four + 0x06060606) | four) & 0xf0f0f0f0) break;
              const pairs = (Math.imul(four, 10) + (four >> 8)) & 0x00ff00ff;
              mantissa = mantissa * 10000 + ((pairs & 0xff) * 100 + (pairs >> 16));
              at += 4;
            }
            for (byte = bytes[at]!; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]!)
              mantissa = mantissa * 10 + (byte - ZERO);
            exponent = fractionStart - at;
          }
          if ((byte | 0x20) === LOWER_E) {
            byte = bytes[++at]!;
            const below = +(byte === MINUS);
            at += below | +(byte === PLUS);
            const powerStart = at;
            let power = 0;
            for (byte = bytes[at]!; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]!)
              power = (power * 10 + (byte - ZERO)) | 0;
            if (at === powerStart || at > powerStart + 3) break rows;
            exponent += (power ^ -below) + below;
          }
          if (exponent < MIN_EXPONENT || exponent > MAX_EXPONENT || mantissa > 1e24) break rows;
          block[place + row] = (1 - 2 * negative) * mantissa * POWERS_OF_TEN[exponent - MIN_EXPONENT]!;
          if (isQuoted) {
            if (byte !== QUOTE) break rows;
            byte = bytes[++at]!;
          }
        }
        if (cell === lastCell) break;
        if (byte !== separator) break rows;
        byte = bytes[++at]!;
      }
      while (byte !== LF) {
        if (byte === CR && bytes[at + 1] !== LF) break;
        if (byte !== CR && byte !== separator && byte !== SPACE && byte !== TAB) break rows;
        byte = bytes[++at]!;
      }
      rowStart = at + 1;
    }
    this.rows = row;
    return rowStart;
  }
}
