import { createRequire } from 'node:module';

/** The Windows installer starts the app to make and remove its shortcuts. True when this is such a start. */
export function handleInstallerEvent(): boolean {
  return process.platform === 'win32' && createRequire(import.meta.url)('electron-squirrel-startup');
}
