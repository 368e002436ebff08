import type { Command } from 'commander';
import { InputError } from '../../core/errors.ts';
import { CARD_TYPES, type CardType } from '../../core/iso14443/constants.ts';
import { parseSampleRate } from '../../core/units.ts';
import type { ReadOptions } from '../../drivers/files/capture-file.ts';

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
