import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { InputError, messageOf } from '../../../core/errors.ts';
import { ByteStream } from '../../visa/byte-stream.ts';

export const LOOPBACK = '127.0.0.1';

export interface Listener {
  port: number;
  /** Cuts every link, as a pulled cable does, and goes on listening. */
  dropLinks(): void;
  close(): Promise<void>;
}

/** One client's link, which is closed when this ends or throws. */
export type Conversation = (stream: ByteStream) => Promise<unknown>;

export async function listen(converse: Conversation, port = 0): Promise<Listener> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    const end = (): void => socket.destroySoon();
    converse(new ByteStream(socket, 'the client')).then(end, end);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: unknown) => {
    throw new InputError(`Port ${port} cannot be opened: ${messageOf(error)}.`);
  });
  function dropLinks(): void {
    for (const socket of sockets) socket.destroy();
  }
  return {
    port: (server.address() as AddressInfo).port,
    dropLinks,
    async close() {
      dropLinks();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
