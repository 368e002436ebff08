// The open capture. It outlives the screen, so that a visit to another screen loses nothing.
import { create } from 'zustand';
import type { AnalysisSettings, FileHints } from '../../core/analysis/settings.ts';
import { CancelledError, messageOf } from '../../core/errors.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { call, onEvent } from '../api/client.ts';
import { upload } from '../api/files.ts';

export type CaptureView = OutputOf<'captures.analyse'>;
export type Range = [from: number, to: number];

interface CaptureState {
  name?: string;
  /** Uploads: the capture, then its sidecars. */
  fileIds: string[];
  stored?: OutputOf<'captures.openStored'> & { sha256: string };
  /** Set once the file has been read. */
  channels?: string[];
  hints: FileHints;
  settings: AnalysisSettings;
  work?: { doing: string; share: number };
  problem?: string;
  view?: CaptureView;
  /** The times on show. The whole record if absent. */
  range?: Range;
}

const CLOSED: CaptureState = { fileIds: [], hints: {}, settings: {} };
/** The closest zoom, in samples. */
const FEWEST_SAMPLES = 8;

export const useCapture = create<CaptureState>(() => CLOSED);
const { getState, setState } = useCapture;

function advance(share: number): void {
  setState(({ work }) => ({ work: work && { ...work, share } }));
}
onEvent('capture.progress', ({ share }) => advance(share));

let running = new AbortController();

/** Does one step of a task, unless a later task has taken over. */
type Step = <T>(doing: string, work: (signal: AbortSignal) => Promise<T>) => Promise<T>;

async function attempt(task: (step: Step) => Promise<void>): Promise<void> {
  running.abort(new CancelledError());
  running = new AbortController();
  const { signal } = running;
  try {
    await task(async (doing, work) => {
      setState({ work: { doing, share: 0 }, problem: undefined });
      const result = await work(signal);
      signal.throwIfAborted();
      return result;
    });
    setState({ work: undefined });
  } catch (error) {
    if (!signal.aborted) setState({ work: undefined, view: undefined, problem: messageOf(error) });
  }
}

async function analyse(step: Step): Promise<void> {
  setState({ view: await step('Analysing', () => call('captures.analyse', getState().settings)) });
}

async function read(step: Step): Promise<void> {
  const {
    fileIds: [fileId = ''],
    hints,
  } = getState();
  setState({ channels: undefined, view: undefined, range: undefined });
  setState(await step('Reading', () => call('captures.openFile', { fileId, hints })));
  await analyse(step);
}

/** Also cancels. The limit set stays chosen for the next capture. */
export function close(): void {
  running.abort(new CancelledError());
  const { fileIds, settings } = getState();
  setState({ ...CLOSED, settings: { limits: settings.limits } }, true);
  void call('captures.close', {})
    .then(() => Promise.all(fileIds.map((fileId) => call('files.discard', { fileId }))))
    .catch(() => undefined);
}

/** Puts files beside the open one, as its sidecars. */
export function addFiles(files: readonly File[]): Promise<void> {
  return attempt(async (step) => {
    for (const file of files) {
      const besideId = getState().fileIds[0];
      const fileId = await step('Loading', (signal) => upload(file, { besideId, signal, onProgress: advance }));
      setState(({ fileIds }) => ({ fileIds: [...fileIds, fileId] }));
    }
    await read(step);
  });
}

export function openFiles(files: readonly File[]): Promise<void> {
  // The largest is the capture. Any other is its sidecar.
  const bySize = files.toSorted((a, b) => b.size - a.size);
  close();
  setState({ name: bySize[0]?.name });
  return addFiles(bySize);
}

export function openStored(sha256: string): Promise<void> {
  close();
  setState({ name: 'Capture' });
  return attempt(async (step) => {
    const stored = await step('Reading', () => call('captures.openStored', { sha256 }));
    const limits = stored.plan === 'epassport-reader' ? 'epassport' : undefined;
    setState({
      stored: { ...stored, sha256 },
      name: stored.fileName ?? 'Capture',
      channels: stored.channels,
      settings: { limits },
    });
    await analyse(step);
  });
}

export function changeHints(change: FileHints): Promise<void> {
  setState(({ hints, settings }) => ({
    hints: { ...hints, ...change },
    settings: { ...settings, channel: undefined },
  }));
  return attempt(read);
}

export function changeSettings(change: AnalysisSettings): Promise<void> {
  setState(({ settings }) => ({ settings: { ...settings, ...change } }));
  return attempt(getState().channels ? analyse : read);
}

/** Keeps the view within the record, and no closer than a few samples. */
export function show([from, to]: Range): void {
  const { record } = getState().view ?? {};
  if (!record) return;
  const [first, last] = record.range;
  const width = Math.min(last - first, Math.max(to - from, FEWEST_SAMPLES * record.sampleInterval));
  const start = Math.max(first, Math.min(last - width, (from + to - width) / 2));
  setState({ range: [start, start + width] });
}

/** With some room on either side. */
export function showAround({ start, end }: { start: number; end: number }): void {
  const room = Math.max(0.08 * (end - start), 1e-6);
  show([start - room, end + room]);
}

export async function showEdgeNear(time: number): Promise<void> {
  const range = await call('captures.edgeNear', { time });
  if (range) show(range);
}
