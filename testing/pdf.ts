import { execFileSync } from 'node:child_process';
import { needProgram } from './outside.ts';

/** The text of each page, as poppler reads it, with runs of white space made one space. */
export function pagesOf(context, pdf) {
  needProgram(context, 'pdftotext');
  const text = execFileSync('pdftotext', ['-layout', '-', '-'], { input: pdf, encoding: 'utf8', maxBuffer: 2 ** 26 });
  return text
    .split('\f')
    .slice(0, -1)
    .map((page) => page.replace(/\s+/g, ' '));
}
