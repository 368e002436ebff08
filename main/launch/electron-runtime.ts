import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFolder } from './build.ts';

/** How long the window waits for Electron's download. After that the download goes on, for the next start. */
const DOWNLOAD_PATIENCE_MS = 6000;

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** The executable, if it has been downloaded. Importing the package would download it, and block meanwhile. */
export function installedElectron(): string | undefined {
  const folder = packageFolder('electron');
  if (!folder || !existsSync(join(folder, 'path.txt'))) return undefined;
  const executable = join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'));
  return existsSync(executable) ? executable : undefined;
}

export async function obtainElectron(): Promise<{ executable: string } | { obstacle: string }> {
  const folder = packageFolder('electron');
  if (!folder) return { obstacle: 'Electron is not installed' };
  let late = false;
  if (!installedElectron()) {
    const download = spawn(process.execPath, [join(folder, 'install.js')], {
      stdio: 'ignore',
      detached: true,
      windowsHide: true,
    });
    await once(download, 'exit', { signal: AbortSignal.timeout(DOWNLOAD_PATIENCE_MS) }).catch(() => {
      late = true;
      download.unref();
    });
  }
  const executable = installedElectron();
  if (executable) return { executable };
  return { obstacle: late ? 'Electron’s runtime is still downloading' : 'Electron’s runtime could not be downloaded' };
}
