// The journeys are written once. They run under Electron where its runtime is present, else in a browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { _electron, chromium } from '@playwright/test';
import { hasDisplay, installedElectron } from '../../main/launch/electron-runtime.ts';
import { PACKAGE_ROOT } from '../../main/paths.ts';
import { BROWSER_FLAGS, findBrowser } from '../../scripts/browser.js';
import { BIN } from '../../testing/cli.ts';

const VIEWPORT = { width: 1366, height: 768 };

export const electronRuntime = () => (hasDisplay() ? installedElectron() : undefined);

export const launchBrowser = () => chromium.launch({ executablePath: findBrowser(), args: BROWSER_FLAGS });

export async function launchInBrowser(browser, folder) {
  const args = [BIN, 'open', '--no-window', '--json', '--data', join(folder, 'store')];
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  const [line] = await once(createInterface({ input: server.stdout }), 'line');
  const context = await browser.newContext({ viewport: VIEWPORT, reducedMotion: 'reduce' });
  const page = await context.newPage();
  return {
    page,
    open: () => page.goto(JSON.parse(line).url),
    async saved(act) {
      const [download] = await Promise.all([page.waitForEvent('download'), act()]);
      const path = join(folder, download.suggestedFilename());
      await download.saveAs(path);
      return path;
    },
    async close() {
      await context.close();
      server.kill();
      await exited;
    },
  };
}

export async function launchInElectron(folder) {
  const env = { ...process.env, CARDBENCH_DATA: join(folder, 'store') };
  const args = [PACKAGE_ROOT, `--user-data-dir=${join(folder, 'profile')}`];
  const app = await _electron.launch({ executablePath: electronRuntime(), args, env });
  // Native dialogs cannot be clicked. This answers "Quit" to the question in mid-run.
  await app.evaluate(({ dialog }) => Object.assign(dialog, { showMessageBoxSync: () => 1 }) && undefined);
  const page = await app.firstWindow();
  return {
    page,
    open: () => page.waitForLoadState(),
    async saved(act) {
      const saving = app.evaluate(
        ({ session }, into) =>
          new Promise((resolve) =>
            session.defaultSession.once('will-download', (_, item) => {
              item.setSavePath(`${into}/${item.getFilename()}`);
              item.once('done', () => resolve(item.getSavePath()));
            }),
          ),
        folder,
      );
      await act();
      return saving;
    },
    close: () => app.close(),
  };
}
