import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BIN } from '../../testing/cli.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { installedElectron } from './electron-runtime.ts';

/** Starts the workbench in a bare Linux session, whose browser is a program that does nothing. */
async function started(context, env) {
  if (process.platform !== 'linux') context.skip('It would open a browser on this system');
  const home = scratchFolder();
  const child = spawn(process.execPath, [BIN], {
    env: { PATH: process.env.PATH, HOME: home, BROWSER: 'true', ...env },
  });
  const exited = once(child, 'exit');
  onTestFinished(() => child.kill() && exited);
  let said = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (data) => {
      said += data;
    });
  const [url] = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\S+\/(?=\n)/.exec(said), { timeout: 100_000 });
  return { said, page: await (await fetch(url)).text() };
}

test('with no display it prints the address', async (context) => {
  const { said, page } = await started(context, {});
  expect(said).toContain('There is no display');
  expect(page).toContain('<title>cardbench</title>');
});

test('without Electron’s runtime it says so, and serves a browser window', async (context) => {
  if (installedElectron()) context.skip('Electron’s runtime is present');
  const asked = [];
  const mirror = createServer((request, response) => asked.push(request.url) && response.writeHead(404).end());
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void mirror.close());
  const { said, page } = await started(context, {
    DISPLAY: ':4711',
    ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
  });
  expect(said).toMatch(/Electron’s runtime .*, so cardbench opens in a browser window\./);
  expect(page).toContain('<title>cardbench</title>');
  await vi.waitUntil(() => asked.some((path) => path.includes('electron-v')), { timeout: 60_000 });
});
