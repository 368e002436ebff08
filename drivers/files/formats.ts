import type { CaptureFile, ReadOptions } from './capture-file.ts';
import { readCsv } from './csv/csv.ts';
import type { Source } from './source.ts';
import { isText } from './text.ts';
import { isTouchstone, readTouchstone } from './touchstone.ts';
import { isPcap, readPcap } from './traces/pcap.ts';
import { isProxmarkTrace, readProxmarkTrace } from './traces/proxmark.ts';
import { isWav, readWav } from './wav.ts';

type Reader = (source: Source, options: ReadOptions) => CaptureFile | Promise<CaptureFile>;

export async function readerOf(source: Source): Promise<Reader> {
  if (isWav(source)) return readWav;
  if (isPcap(source)) return readPcap;
  if (isText(source.head)) return isTouchstone(source) ? readTouchstone : readCsv;
  if (isProxmarkTrace(source)) return readProxmarkTrace;
  throw source.error('is not in a format that cardbench reads');
}
