import type { Command } from 'commander';
import { InputError } from '../../core/errors.ts';
import { CARD_TYPES, type CardType } from '../../core/iso14443/constants.ts';
import type { ReadOptions } from '../../drivers/files/capture-file.ts';

const PREFIXES: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };

/** Reads "200e6", "200M", "2,5 GS/s" and "10 MHz". */
function parseSampleRate(text: string): number {
  const [, digits, prefix = ''] = /^([\d.,]+(?:e\+?\d+)?)\s*([kmg]?)(?:hz|sa?\/s|sps)?$/i.exec(text.trim()) ?? [];
  // "250,000" could be either of two rates.
  const rate = /^[1-9]\d*,\d{3}$/.test(digits ?? '')
    ? Number.NaN
    : Number(digits?.replace(',', '.')) * PREFIXES[prefix.toLowerCase()]!;
  if (!(rate > 0)) throw new InputError(`"${text}" is not a sample rate. Write it as 200e6 or 200M.`);
  return rate;
}

function parseType(text: string): CardType {
  const type = CARD_TYPES.find((each) => each === text.toUpperCase());
  if (!type) throw new InputError(`The type must be A or B, not "${text}".`);
  return type;
}

/** Adds the options by which a user supplies what a file does not say. */
export function addReadOptions(command: Command): Command {
  return command
    .option(
      '--sample-rate <rate>',
      'samples a second, such as 200M, for a file with no usable time base',
      parseSampleRate,
    )
    .option('--type <A|B>', 'the type of the frames, for a trace that does not show it', parseType)
    .option('--iq', 'read two channels as I and Q')
    .option('--no-iq', 'read two channels as two signals');
}

export function readOptionsOf(command: Command): ReadOptions {
  const { sampleRate, type, iq } = command.opts<{ sampleRate?: number; type?: CardType; iq?: boolean }>();
  return { sampleRateHz: sampleRate, type, iq };
}
