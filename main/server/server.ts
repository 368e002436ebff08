import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { decode, encode } from '@msgpack/msgpack';
import { type WebSocket, WebSocketServer } from 'ws';
import { isRecord } from '../../core/plan/form.ts';
import { dispatch } from '../api/dispatch.ts';
import type { Workbench } from '../workbench.ts';
import { staticFile } from './static-files.ts';

/** Files arrive in pieces well below this. */
const MAX_MESSAGE_BYTES = 16 * 2 ** 20;

export interface Server {
  /** With the token in it. */
  url: string;
  close(): Promise<void>;
}

function attend(socket: WebSocket, workbench: Workbench): void {
  const send = (message: object): void => socket.send(encode(message, { ignoreUndefined: true }));
  socket.on(
    'close',
    workbench.events.subscribe((event) => send({ event })),
  );
  socket.on('error', () => socket.terminate());
  socket.on('message', async (data: Buffer) => {
    try {
      const request = decode(data);
      send({ id: isRecord(request) ? request.id : undefined, reply: await dispatch(workbench, request) });
    } catch {
      socket.close(1003, 'Expected MessagePack');
    }
  });
}

/** Serves the renderer and the API to a browser on this computer. Every path begins with a random token. */
export async function serve(workbench: Workbench, rendererFolder: string, port = 0): Promise<Server> {
  const prefix = Buffer.from(`/${randomBytes(24).toString('base64url')}/`);
  const host = (): string => `127.0.0.1:${(server.address() as AddressInfo).port}`;

  /** The path after the token, unless the request is refused. Host stops DNS rebinding; Origin stops other pages. */
  function admittedPath({ url = '', headers }: IncomingMessage): string | undefined {
    const given = Buffer.from(url).subarray(0, prefix.length);
    const hasToken = given.length === prefix.length && timingSafeEqual(given, prefix);
    const isOwn = headers.host === host() && (headers.origin === undefined || headers.origin === `http://${host()}`);
    return hasToken && isOwn ? url.slice(prefix.length).split('?')[0] : undefined;
  }

  const server = createServer(async (request, response) => {
    const path = admittedPath(request);
    const file = path !== undefined && request.method === 'GET' ? await staticFile(rendererFolder, path) : undefined;
    if (file) response.writeHead(200, file.headers).end(file.body);
    else if (path !== undefined) response.writeHead(404).end();
    else
      response
        .writeHead(403, { 'Content-Type': 'text/plain' })
        .end('Open the address that cardbench printed when it started.');
  });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    if (admittedPath(request) === 'api')
      sockets.handleUpgrade(request, stream, head, (socket) => attend(socket, workbench));
    else stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  return {
    url: `http://${host()}${prefix}`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
