import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../core/errors.ts';
import { scratchFolder } from '../../../testing/scratch.ts';
import { readCaptureFile } from '../read.ts';

/** A function that saves content in one scratch folder and reads it back. The name says nothing of the format. */
export function scratchReader() {
  const folder = scratchFolder();
  const save = (content, name = 'capture.dat') => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return Object.assign((content, options = {}, name = undefined) => readCaptureFile(save(content, name), options), {
    save,
  });
}

export const read = (content, options = {}) => scratchReader()(content, options);

/** The file, or undefined if it was refused in one line. Any other failure is thrown on. */
export function orRefusal(reading) {
  return reading.catch((error) => {
    if (error instanceof InputError && !error.message.includes('\n')) return undefined;
    throw error;
  });
}

/** Samples as plain numbers, without the noise of single precision. */
export const valuesOf = ({ samples }) => Array.from(samples, (value) => Number(value.toPrecision(5)) + 0);
