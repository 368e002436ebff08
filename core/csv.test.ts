import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvOf } from './csv.ts';

test('formulas become text, and numbers stay numbers', () => {
  expect(csvOf([['=1+1', '@x', '-2', -2, 'a"b', undefined, true]])).toBe(`\ufeff'=1+1,'@x,'-2,-2,"a""b",,true\r\n`);
});

test('no piece of any text begins like a formula, wherever a spreadsheet splits it', () => {
  const text = fc.string({ unit: fc.constantFrom('=', '+', '-', '@', ';', '\t', '\n', '\r', '"', ' ', 'a') });
  fc.assert(
    fc.property(text, (cell) => {
      for (const piece of csvOf([[cell]])
        .slice(1)
        .split(/[;\t\r\n]/))
        expect(piece).not.toMatch(/^[ "]*[=+\-@]/);
    }),
  );
});
