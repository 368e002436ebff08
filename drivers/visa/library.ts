// A maker's VISA library (VPP-4.3.2), for USB and GPIB. Its calls block, so they run on the thread pool.
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { InstrumentError } from '../../core/errors.ts';
import { TimeoutError, type Wait, within } from '../waiting.ts';
import type { Piece, Transport } from './transport.ts';

/** The part of the optional package `koffi` that we use. */
interface NativeLibrary {
  func(prototype: string): { async(...args: unknown[]): void };
}
type Call = (...args: unknown[]) => Promise<number>;

const PROTOTYPES = {
  viOpenDefaultRM: '_Out_ uint32_t *manager',
  viOpen: 'uint32_t manager, const char *name, uint32_t mode, uint32_t timeout, _Out_ uint32_t *session',
  viSetAttribute: 'uint32_t session, uint32_t attribute, uintptr_t value',
  viClear: 'uint32_t session',
  viWrite: 'uint32_t session, const uint8_t *data, uint32_t count, _Out_ uint32_t *sent',
  viRead: 'uint32_t session, uint8_t *data, uint32_t count, _Out_ uint32_t *got',
  viClose: 'uint32_t object',
};
type Visa = Record<keyof typeof PROTOTYPES, Call>;

const LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  win32: ['visa64.dll', 'visa32.dll'],
  darwin: ['/Library/Frameworks/VISA.framework/VISA', '/Library/Frameworks/RsVisa.framework/RsVisa'],
  linux: ['libvisa.so', 'libvisa.so.0', 'librsvisa.so', 'libiovisa.so'],
};
const TIMEOUT_ATTRIBUTE = 0x3fff001a;
const MORE_TO_READ = 0x3fff0006;
const TIMED_OUT = 0xbfff0015;
const CAUSES = new Map([
  [0xbfff0011, 'was not found. Check the cable and the address'],
  [0xbfff000f, 'is locked by another program'],
  [0xbfff00a6, 'has lost its link'],
]);
const READ_BYTES = 1 << 20;
const GRACE_MS = 1000;

function loadVisa(): Visa {
  let koffi: { load(name: string): NativeLibrary };
  try {
    koffi = createRequire(import.meta.url)('koffi');
  } catch {
    throw new InstrumentError(
      'USB and GPIB need the package koffi. Install cardbench again with its optional packages.',
    );
  }
  // Never from the bench file: loading a library runs its code.
  const chosen = process.env.CARDBENCH_VISA_LIBRARY;
  for (const name of chosen ? [chosen] : (LIBRARIES[process.platform] ?? [])) {
    try {
      const library = koffi.load(name);
      const calls = Object.entries(PROTOTYPES).map(([call, parameters]) => {
        const native = library.func(`int32_t __stdcall ${call}(${parameters})`);
        return [call, promisify(native.async.bind(native))];
      });
      return Object.fromEntries(calls);
    } catch {
      // Not installed under this name.
    }
  }
  throw new InstrumentError(
    `USB and GPIB need a VISA library, and ${chosen ? `${chosen} is none` : 'none was found'}. Install Keysight IO Libraries, NI-VISA or R&S VISA, or use the instrument’s LAN address.`,
  );
}

export async function openThroughLibrary(name: string, opening: Wait): Promise<Transport> {
  const visa = loadVisa();
  const [manager, session]: [[number], [number]] = [[0], [0]];
  let busy: Promise<unknown> = Promise.resolve();

  async function call(work: Promise<number>, { timeoutMs, signal }: Wait): Promise<number> {
    busy = work;
    const status = await within(work, { timeoutMs: timeoutMs + GRACE_MS, signal }, name);
    if (status >= 0) return status;
    const code = status >>> 0;
    if (code === TIMED_OUT) throw new TimeoutError(name, timeoutMs);
    throw new InstrumentError(
      `${name} ${CAUSES.get(code) ?? `reports VISA error ${code.toString(16).toUpperCase()}`}.`,
    );
  }

  const transport: Transport = {
    name,
    isOpen: true,
    marksEnd: true,
    async write(message, wait) {
      await call(visa.viSetAttribute(session[0], TIMEOUT_ATTRIBUTE, wait.timeoutMs), wait);
      const sent = [0];
      await call(visa.viWrite(session[0], message, message.length, sent), wait);
      if (sent[0] !== message.length) throw new InstrumentError(`${name} took only a part of a message.`);
    },
    async read(wait): Promise<Piece> {
      const [buffer, got] = [Buffer.allocUnsafe(READ_BYTES), [0]];
      const status = await call(visa.viRead(session[0], buffer, buffer.length, got), wait);
      return { data: buffer.subarray(0, got[0]), end: status !== MORE_TO_READ };
    },
    async close() {
      await busy;
      // Closing the manager closes its sessions.
      if (manager[0]) await visa.viClose(manager[0]);
    },
  };
  try {
    await call(visa.viOpenDefaultRM(manager), opening);
    await call(visa.viOpen(manager[0], name, 0, opening.timeoutMs, session), opening);
    await visa.viClear(session[0]);
    return transport;
  } catch (error) {
    await transport.close();
    throw error;
  }
}
