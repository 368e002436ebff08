import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { spacedHex, toHex } from '../../core/hex.ts';
import type { TrafficLog } from '../../drivers/driver.ts';

const LONGEST_TEXT = 2000;
const LONGEST_BYTES = 64;

function shown(data: string | Uint8Array): string {
  if (typeof data !== 'string') return `${data.length} bytes: ${spacedHex(toHex(data.subarray(0, LONGEST_BYTES)))}`;
  const text = data
    .slice(0, LONGEST_TEXT)
    .trim()
    .replace(/\p{Cc}+/gu, ' ');
  return data.length > LONGEST_TEXT ? `${text}… (${data.length} characters)` : text;
}

/** Each line is written at once, so that the log survives whatever it is meant to explain. */
export function trafficLogTo(path: string): (instrument: string) => TrafficLog {
  mkdirSync(dirname(path), { recursive: true });
  return (instrument) => (direction, data) => {
    const line = `${new Date().toISOString()} ${instrument} ${direction === 'sent' ? '<-' : '->'} ${shown(data)}\n`;
    try {
      appendFileSync(path, line, { mode: 0o600 });
    } catch {
      // A full disk must not keep an output from being switched off.
    }
  };
}
