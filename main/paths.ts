import { homedir } from 'node:os';
import { dirname, extname, join } from 'node:path';

/** A checkout runs the TypeScript as it stands. An installed package runs its compiled copy under dist/. */
const MODULE_EXTENSION = extname(import.meta.filename);

export const PACKAGE_ROOT: string =
  MODULE_EXTENSION === '.ts' ? dirname(import.meta.dirname) : join(import.meta.dirname, '..', '..');

export const WORKER_MODULE: string = join(import.meta.dirname, 'worker', `worker${MODULE_EXTENSION}`);

export const RENDERER_FOLDER: string = join(PACKAGE_ROOT, 'dist', 'renderer');

export function examplePath(name: string): string {
  return join(PACKAGE_ROOT, 'examples', name);
}

/** The same for the window and the command line, so that both see one store. */
export function defaultDataFolder(): string {
  const { CARDBENCH_DATA, LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (CARDBENCH_DATA) return CARDBENCH_DATA;
  // Not the folder named "cardbench" alone: the Windows installer owns that one and deletes it on removal.
  if (process.platform === 'win32') return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'cardbench-data');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'cardbench-data');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'cardbench-data');
}
