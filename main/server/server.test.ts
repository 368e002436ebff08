import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { scratchWorkbench } from '../../testing/campaigns.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { serve } from './server.ts';

async function started() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'index.html'), 'the page');
  const server = await serve(scratchWorkbench(), folder);
  onTestFinished(() => server.close());
  return new URL(server.url);
}

async function statusOf({ port }, path, headers = {}) {
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers }), 'response');
  return response.resume().statusCode;
}

test('the page needs the token, its own Host and its own Origin', async () => {
  const url = await started();
  const { pathname, origin, hostname } = url;
  expect(hostname).toBe('127.0.0.1');
  expect(await statusOf(url, pathname, { origin })).toBe(200);
  expect(await statusOf(url, '/')).toBe(403);
  expect(await statusOf(url, `${pathname.slice(0, -2)}!/`)).toBe(403);
  expect(await statusOf(url, pathname, { origin: 'http://other.example' })).toBe(403);
  expect(await statusOf(url, pathname, { origin: 'null' })).toBe(403);
  expect(await statusOf(url, pathname, { host: 'other.example' })).toBe(403);
  expect(await statusOf(url, `${pathname}../index.html`)).toBe(404);
  expect((await fetch(url)).headers.get('content-security-policy')).toContain("script-src 'self';");
});

test('so does the API, which checks every request', async () => {
  const { host, pathname, origin } = await started();
  const connect = (path, from) => new WebSocket(`ws://${host}${path}api`, { origin: from });
  await expect(once(connect('/', origin), 'open')).rejects.toThrow('403');
  await expect(once(connect(pathname, 'http://other.example'), 'open')).rejects.toThrow('403');

  const socket = connect(pathname, origin);
  await once(socket, 'open');
  const ask = async (method, input) => {
    socket.send(encode({ id: 1, method, input }));
    return decode((await once(socket, 'message'))[0]).reply;
  };
  expect(await ask('campaigns.search', {})).toEqual({ output: [] });
  expect((await ask('constructor', {})).error.message).toMatch(/no method/);
  expect((await ask('campaigns.get', { campaignId: 7 })).error.code).toBe('input');
});
