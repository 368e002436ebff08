// Rohde & Schwarz saves the samples as NAME.Wfm.bin or NAME.Wfm.csv, and their settings beside them: as XML in
// NAME.bin, or as lines of "key:value:" in NAME.csv.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Source } from '../source.ts';
import { decodeText, linesOf } from '../text.ts';

const MAX_SETTINGS_BYTES = 4 * 2 ** 20;
const SAMPLES_NAME = /\.wfm\.(bin|csv)$/i;

/** Each setting's value, or its values for channels 1 to 4 and so on. */
export type Settings = Map<string, string[]>;

export function isSettings({ head }: Source): boolean {
  const text = decodeText(head);
  return (
    /<Database\b[^>]*SaveItemType/.test(text) ||
    (/^"?Resolution[:;,]/m.test(text) && /^"?(HW|Signal)RecordLength[:;,]/m.test(text))
  );
}

export function isNamedAsSamples({ name }: Source): boolean {
  return SAMPLES_NAME.test(name);
}

export function stemOf({ name }: Source): string {
  return name.replace(SAMPLES_NAME.test(name) ? SAMPLES_NAME : /\.[^.]*$/, '');
}

/** The files beside `source` that have its stem and one of these endings, in capitals or not. */
export function filesBeside(source: Source, endings: readonly string[]): string[] {
  const folder = dirname(source.path);
  let names: string[] = [];
  try {
    names = readdirSync(folder);
  } catch {
    // A folder that cannot be listed shows no neighbours, and the caller says which file it misses.
  }
  return endings
    .flatMap((ending) => names.filter((name) => name.toLowerCase() === (stemOf(source) + ending).toLowerCase()))
    .map((name) => join(folder, name));
}

export function readSettings(source: Source): Settings {
  source.limitTo(MAX_SETTINGS_BYTES);
  const text = decodeText(source.bytes(0, source.size));
  const settings: Settings = new Map();
  // "eRS_ONOFF_ON" is "On" in the text form.
  const plain = (value: string): string =>
    value
      .trim()
      .replace(/^eRS_(ONOFF|SIGNAL_SOURCE|SIGNAL_FORMAT|TRACE_TYPE|UNIT_LEVEL|UNIT)_/, '')
      .toUpperCase();
  if (text.includes('<Database')) {
    if (!text.includes('</Database>')) throw source.error('is truncated: its XML does not end');
    for (const [element] of text.matchAll(/<Prop\s[^<>]*>/g)) {
      const name = /\sName="([^"]*)"/.exec(element)?.[1] ?? '';
      if (!settings.has(name))
        settings.set(
          name,
          [...element.matchAll(/\s(?:Value|I_\d+)="([^"]*)"/g)].map(([, value]) => plain(value!)),
        );
    }
  } else {
    for (const line of linesOf(text.replaceAll('"', ''))) {
      const [name = '', ...values] = line
        .split(/[:;,]/.exec(line)?.[0] ?? ':')
        .map((cell) => cell.replace(/[;,]+$/, ''));
      // A list begins with its length.
      settings.set(
        name,
        values.slice(values.filter(Boolean).length > 1 ? 1 : 0).map((value) => plain(value).replace(',', '.')),
      );
    }
  }
  return settings;
}
