// The system's PC/SC service. Readers and cards are followed by asking, not by a monitor thread, which would have to be
// cancelled at every exit and started again whenever the service restarts.
import { createRequire } from 'node:module';
import { type Identity, identityOf } from '../../core/bench/identity.ts';
import { InstrumentError, messageOf } from '../../core/errors.ts';
import { toHex } from '../../core/hex.ts';

/** The part of the optional package `smartcard` that we use. */
export interface NativeCard {
  readonly protocol: number;
  getStatus(): { atr: Buffer };
  transmit(command: Buffer, options: { maxRecvLength: number }): Promise<Buffer>;
  control(code: number, data: Buffer): Promise<Buffer>;
  disconnect(disposition: number): void;
}

export interface NativeReader {
  readonly name: string;
  readonly state: number;
  readonly atr: Buffer | null;
  connect(shareMode: number, protocols: number): Promise<NativeCard>;
}

export interface NativeContext {
  listReaders(): NativeReader[];
  close(): void;
}

export interface PcscLibrary {
  Context: new () => NativeContext;
  SCARD_CTL_CODE(code: number): number;
}

export interface ReaderStatus {
  name: string;
  cardPresent: boolean;
  /** Hexadecimal. */
  atr?: string;
}

const STATE_PRESENT = 0x20;
const START_SERVICE: Partial<Record<NodeJS.Platform, string>> = {
  linux: 'Install pcscd and the reader’s driver (libccid), and start it with "sudo systemctl start pcscd".',
  win32: 'Plug the reader in, and start the service "Smart Card".',
};
const NO_SERVICE = `The PC/SC service is not running. ${START_SERVICE[process.platform] ?? 'Plug the reader in.'}`;
const CAUSES = new Map([
  [0x8010001d, NO_SERVICE],
  [0x8010001e, NO_SERVICE],
  [0x8010000b, 'Another program is using the PC/SC reader. Close it.'],
  [0x80100009, 'The PC/SC reader has been unplugged.'],
  [0x80100017, 'The PC/SC reader has been unplugged.'],
]);

export function loadPcsc(load: (name: string) => PcscLibrary = createRequire(import.meta.url)): PcscLibrary {
  try {
    return load('smartcard');
  } catch {
    throw new InstrumentError(
      'PC/SC needs the package smartcard, which was not built. Install a C++ compiler (on Linux also libpcsclite-dev and pcscd), then install cardbench again.',
    );
  }
}

export function codeOf(error: unknown): number | undefined {
  const { code } = error as { code?: unknown };
  return typeof code === 'number' ? code >>> 0 : undefined;
}

export function pcscError(error: unknown): InstrumentError {
  if (error instanceof InstrumentError) return error;
  return new InstrumentError(CAUSES.get(codeOf(error) ?? 0) ?? `PC/SC reports: ${messageOf(error)}.`);
}

export function statusOf({ name, state, atr }: NativeReader): ReaderStatus {
  const cardPresent = (state & STATE_PRESENT) !== 0;
  return { name, cardPresent, atr: cardPresent && atr?.length ? toHex(atr) : undefined };
}

export function listReaders(library: PcscLibrary = loadPcsc()): ReaderStatus[] {
  let context: NativeContext | undefined;
  try {
    context = new library.Context();
    return context.listReaders().map(statusOf);
  } catch (error) {
    throw pcscError(error);
  } finally {
    context?.close();
  }
}

/** The reader of that name, or the only one whose name holds it: systems add numbers that change. */
export function readerNamed<Reader extends { name: string }>(readers: readonly Reader[], wanted: string): Reader {
  const alike = readers.filter(({ name }) => name.toLowerCase().includes(wanted.toLowerCase()));
  const found = alike.find(({ name }) => name === wanted) ?? (alike.length === 1 ? alike[0] : undefined);
  if (found) return found;
  if (readers.length === 0) throw new InstrumentError('No PC/SC reader is plugged in.');
  const names = (alike.length > 0 ? alike : readers).map(({ name }) => `"${name}"`).join(', ');
  const count = alike.length > 0 ? 'More than one' : 'No';
  throw new InstrumentError(`${count} PC/SC reader is called "${wanted}". There are: ${names}.`);
}

/** vsmartcard's virtual reader has a program behind it, not a card. */
export function readerIdentity(name: string): Identity {
  return { ...identityOf({ model: name }), ...(/^Virtual PCD/i.test(name) && { simulated: true }) };
}
