// Which reader a file needs. Each is loaded only when it is needed, which keeps start-up short.
import type { CaptureFile, ReadOptions } from './capture-file.ts';
import { isNamedAsSamples, isSettings } from './scopes/rohde-schwarz-settings.ts';
import { siglentLayoutOf } from './scopes/siglent-layouts.ts';
import type { Source } from './source.ts';
import { decodeText, isText } from './text.ts';

type Reader = (source: Source, options: ReadOptions) => CaptureFile | Promise<CaptureFile>;

/** By the first bytes, read as Latin-1. */
const SIGNED: [signature: RegExp, load: () => Promise<Reader>][] = [
  [/^(RIFF|RF64|BW64).{4}WAVE/s, async () => (await import('./wav.ts')).readWav],
  [/^(AG|RG)(0\d|10).{0,11}\0/s, async () => (await import('./scopes/keysight-bin.ts')).read],
  [/^PK.\W/s, async () => (await import('./logic/sigrok.ts')).readSigrok],
  [/^\x89HDF\r\n/, async () => (await import('./scopes/keysight-h5.ts')).read],
  [/^.{0,50}WAVEDESC\0/s, async () => (await import('./scopes/lecroy-trc.ts')).read],
  [/^..:WFM#/s, async () => (await import('./scopes/tektronix-wfm.ts')).read],
  [/^\s*(:?WFM(P|O)\w*:|:?BYT_N)/i, async () => (await import('./scopes/tektronix-isf.ts')).read],
  [/^.\0\0\0.{4}(Siglent )?S[DH]S\d/is, async () => (await import('./scopes/siglent-bin.ts')).readRecords],
  [
    /^(\xa1\xb2(\xc3\xd4|<M)|(\xd4\xc3|M<)\xb2\xa1|\n\r\r\n.{4}(M<\+|.\+<M))/s,
    async () => (await import('./traces/pcap.ts')).readPcap,
  ],
];

const VCD = /^\s*\$(timescale|var|scope|enddefinitions)\b/m;

/** Files that people may well try, and what to do with them. */
const UNREAD: [signature: RegExp, advice: string][] = [
  [/^\xd0\xcf.\xe0/s, 'is a workbook. Save the sheet as CSV'],
  [/^.\x8b/s, 'is compressed. Unpack it first'],
  [/^(\x89PNG|\xff\xd8\xff|BM.{4}\0{4})/s, 'is a picture. Save the waveform itself, as CSV or binary'],
  [/^MATLAB \d/, 'is a MATLAB file. Save the waveform as CSV or binary'],
  [/^(\xa5\xa5|.\xff\xff\xff)/s, "looks like Rigol's own .wfm, which is not read. Save the waveform as CSV or .bin"],
];

export async function readerOf(source: Source): Promise<Reader> {
  const start = source.head.toString('latin1', 0, 64);
  const signed = SIGNED.find(([signature]) => signature.test(start));
  if (signed) return signed[1]();
  if (isSettings(source)) return (await import('./scopes/rohde-schwarz.ts')).readFromSettings;
  if (siglentLayoutOf(source)) return (await import('./scopes/siglent-bin.ts')).read;
  // These samples have no header to be known by, and only their name ties them to their settings.
  if (isNamedAsSamples(source)) return (await import('./scopes/rohde-schwarz.ts')).readFromSamples;
  if (isText(source.head)) {
    if (VCD.test(decodeText(source.head))) return (await import('./logic/vcd.ts')).readVcd;
    const { isTouchstone, readTouchstone } = await import('./touchstone.ts');
    return isTouchstone(source) ? readTouchstone : (await import('./csv/csv.ts')).readCsv;
  }
  const { isProxmarkTrace, readProxmarkTrace } = await import('./traces/proxmark.ts');
  if (isProxmarkTrace(source)) return readProxmarkTrace;
  throw source.error(
    UNREAD.find(([signature]) => signature.test(start))?.[1] ??
      'is not in a format that cardbench reads, or is cut before its header ends',
  );
}
