import { promisify } from 'node:util';
import type { SerialPort } from 'serialport';
import { InstrumentError, messageOf } from '../../core/errors.ts';
import { ByteStream } from './byte-stream.ts';

export interface SerialOptions {
  baudRate: number;
  dataBits?: 7 | 8;
  parity?: 'none' | 'even' | 'odd';
  stopBits?: 1 | 2;
  /** Hardware handshake. XON/XOFF is not offered, since it corrupts binary blocks. */
  rtscts?: boolean;
}

async function library(): Promise<typeof SerialPort> {
  try {
    return (await import('serialport')).SerialPort;
  } catch (error) {
    throw new InstrumentError(
      `Serial ports need the package serialport, which did not load (${messageOf(error).split('\n')[0]}). Install a C++ compiler, then run "npm rebuild @serialport/bindings-cpp".`,
    );
  }
}

export async function serialAddresses(): Promise<string[]> {
  const ports = await (await library()).list().catch((error: unknown) => {
    throw new InstrumentError(`The serial ports cannot be listed: ${messageOf(error)}.`);
  });
  return ports.map(({ path }) => `ASRL${path.replace(/^COM/, '')}::INSTR`);
}

export class SerialLine extends ByteStream {
  readonly #port: SerialPort;

  constructor(port: SerialPort) {
    super(port, port.path);
    this.#port = port;
  }

  /** Both at once, since the system resets a line that is left out. */
  setLines(lines: { rts: boolean; dtr: boolean }): Promise<void> {
    return this.#control((done) => this.#port.set(lines, done));
  }

  setBaudRate(baudRate: number): Promise<void> {
    return this.#control((done) => this.#port.update({ baudRate }, done));
  }

  /** Returns once all that was written has left the port. */
  drain(): Promise<void> {
    return this.#control((done) => this.#port.drain(done));
  }

  override async close(): Promise<void> {
    if (this.#port.isOpen) await new Promise((resolve) => this.#port.close(resolve));
  }

  async #control(act: (done: (error: Error | null) => void) => void): Promise<void> {
    await promisify(act)().catch((error: unknown) => {
      throw new InstrumentError(`${this.name}: ${messageOf(error)}`);
    });
  }
}

export async function openSerial(path: string, options: SerialOptions): Promise<SerialLine> {
  const port = new (await library())({ path, ...options, autoOpen: false });
  try {
    await promisify(port.open.bind(port))();
  } catch (error) {
    const cause = messageOf(error).replace(/^Error:? /, '');
    const hint = /permission/i.test(cause) ? ' On Linux, join the group dialout.' : '';
    throw new InstrumentError(`The serial port ${path} cannot be opened: ${cause}.${hint}`);
  }
  return new SerialLine(port);
}
