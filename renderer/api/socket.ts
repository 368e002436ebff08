import { decode, encode } from '@msgpack/msgpack';
import type { Reply, Transport, WorkbenchEvent } from '../../main/api/contract.ts';

const GONE: Reply = { error: { code: 'internal', message: 'The connection to cardbench has ended.' } };

/** The browser window's way to the main process. The page's own path holds the token. */
export function socketTransport(onClose: () => void): Transport {
  const socket = new WebSocket(`ws://${location.host}${location.pathname}api`);
  socket.binaryType = 'arraybuffer';
  const waiting = new Map<number, (reply: Reply) => void>();
  const listeners: ((event: WorkbenchEvent) => void)[] = [];
  const settled = new Promise((resolve) => {
    for (const type of ['open', 'close']) socket.addEventListener(type, resolve);
  });
  let nextId = 0;

  socket.addEventListener('message', ({ data }) => {
    const message = decode(data) as { id: number; reply: Reply } | { event: WorkbenchEvent };
    if ('event' in message) {
      for (const listener of listeners) listener(message.event);
      return;
    }
    waiting.get(message.id)?.(message.reply);
    waiting.delete(message.id);
  });
  socket.addEventListener('close', () => {
    for (const resolve of waiting.values()) resolve(GONE);
    onClose();
  });

  return {
    async send(request) {
      await settled;
      if (socket.readyState !== WebSocket.OPEN) return GONE;
      const id = nextId++;
      socket.send(encode({ id, ...request }, { ignoreUndefined: true }));
      return new Promise((resolve) => waiting.set(id, resolve));
    },
    subscribe: (listener) => void listeners.push(listener),
  };
}
