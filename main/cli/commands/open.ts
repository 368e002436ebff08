import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { buildIfStale } from '../../launch/build.ts';
import { hasDisplay, obtainElectron } from '../../launch/electron-runtime.ts';
import { PACKAGE_ROOT, RENDERER_FOLDER } from '../../paths.ts';
import { dataFolderOf, print, tell } from '../output.ts';
import { onShutdown } from '../shutdown.ts';

interface Options {
  browser?: boolean;
  window: boolean;
  port?: number;
}

/** An Electron that ends with a fault this soon never showed a window: a missing library, a refused sandbox. */
const STARTUP_MS = 5000;

function portFrom(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}

/** Returns once Electron has closed; or at once, with what stands in its way. */
async function runElectron(dataFolder: string): Promise<string | undefined> {
  const runtime = await obtainElectron();
  if ('obstacle' in runtime) return runtime.obstacle;
  buildIfStale('shell');
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const startedAt = Date.now();
  const child = spawn(runtime.executable, [PACKAGE_ROOT], {
    stdio: 'inherit',
    env: { ...env, CARDBENCH_DATA: dataFolder },
  });
  onShutdown(() => child.kill());
  const [status] = await once(child, 'exit').catch(() => [1]);
  return status !== 0 && !child.killed && Date.now() - startedAt < STARTUP_MS ? 'Electron could not start' : undefined;
}

async function serveBrowser(
  command: Command,
  dataFolder: string,
  port: number | undefined,
  show: boolean,
): Promise<void> {
  const [{ Workbench }, { serve }] = await Promise.all([
    import('../../workbench.ts'),
    import('../../server/server.ts'),
  ]);
  await using workbench = new Workbench(dataFolder);
  const server = await serve(workbench, RENDERER_FOLDER, port);
  const stopped = new Promise<void>((done) => onShutdown(done));
  print(command, { url: server.url }, () => [`cardbench is at ${server.url}`, 'Press Ctrl+C to close it.']);
  if (show)
    await (await import('open')).default(server.url).catch(() => tell('No browser opened. Go to the address above.'));
  await stopped;
  await server.close();
}

export function define(command: Command): void {
  command
    .description('open the workbench (the default)')
    .option('--browser', 'use a browser window in place of Electron')
    .option('--no-window', 'only print the address')
    .option('--port <number>', 'for the browser window (default: any free one)', portFrom)
    .action(async ({ browser, window, port }: Options) => {
      const dataFolder = resolve(dataFolderOf(command));
      const show = window && hasDisplay();
      buildIfStale('renderer');
      if (window && !show) tell('There is no display, so Electron is not started. Open the address in a browser.');
      if (show && !browser) {
        const obstacle = await runElectron(dataFolder);
        if (!obstacle) return;
        tell(`${obstacle}, so cardbench opens in a browser window.`);
      }
      await serveBrowser(command, dataFolder, port, show);
    });
}
