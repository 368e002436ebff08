/** What a person gave us cannot be used. The message names the cause and is shown as it is. */
export class InputError extends Error {
  override name = 'InputError';
}

/** The bench failed, not the sample: the step ends as `error`. */
export class InstrumentError extends Error {
  override name = 'InstrumentError';
}

export class CancelledError extends Error {
  override name = 'CancelledError';
  constructor() {
    super('Cancelled.');
  }
}

/** The one shape in which an error crosses a thread, a socket or IPC. */
export interface ErrorReport {
  code: 'input' | 'instrument' | 'cancelled' | 'internal';
  message: string;
}

/** What SQLite and the file system report when the fault is not theirs. */
const STORAGE_CAUSES: Record<string, string> = {
  ENOSPC: 'The disk is full. What was saved before is safe: make room, then go on.',
  SQLITE_FULL: 'The disk is full. What was saved before is safe: make room, then go on.',
  SQLITE_BUSY: 'Another program has kept the store locked. Nothing was changed: try again.',
};

export function messageOf(error: unknown): string {
  const cause = STORAGE_CAUSES[(error as { code?: string } | undefined)?.code ?? ''];
  if (cause) return cause;
  return error instanceof Error ? error.message : String(error);
}

export function reportOf(error: unknown): ErrorReport {
  const message = messageOf(error);
  if (error instanceof InputError) return { code: 'input', message };
  if (error instanceof InstrumentError) return { code: 'instrument', message };
  if (error instanceof CancelledError) return { code: 'cancelled', message };
  return { code: 'internal', message };
}

export function errorFrom({ code, message }: ErrorReport): Error {
  if (code === 'input') return new InputError(message);
  if (code === 'instrument') return new InstrumentError(message);
  return code === 'cancelled' ? new CancelledError() : new Error(message);
}
