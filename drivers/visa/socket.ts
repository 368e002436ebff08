import { once } from 'node:events';
import { connect } from 'node:net';
import { InstrumentError, messageOf } from '../../core/errors.ts';
import { type Wait, within } from '../waiting.ts';
import { ByteStream } from './byte-stream.ts';

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'Nothing listens on that port. Check the address, and that remote control is switched on.',
  ENOTFOUND: 'That host name is not known.',
  EAI_AGAIN: 'That host name is not known.',
  EHOSTUNREACH: 'Check the cable and the address.',
  ENETUNREACH: 'This computer is not on that network.',
};

export async function openSocket(host: string, port: number, wait: Wait): Promise<ByteStream> {
  const name = `${host}:${port}`;
  wait.signal.throwIfAborted();
  const socket = connect({ host, port, noDelay: true, keepAlive: true });
  const stream = new ByteStream(socket, name);
  try {
    await within(once(socket, 'connect'), wait, name);
    return stream;
  } catch (error) {
    socket.destroy();
    const { code } = error as { code?: string };
    throw code ? new InstrumentError(`${name} cannot be reached. ${CAUSES[code] ?? messageOf(error)}`) : error;
  }
}
