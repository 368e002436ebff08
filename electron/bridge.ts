import { type BrowserWindow, ipcMain } from 'electron';
import { dispatch, type Workbench } from '../main/desktop.ts';
import { isOwnUrl } from './origin.ts';

/** Carries the API over IPC, for our own page in our own window alone. The channel names are those of preload.cts. */
export function connect(window: BrowserWindow, workbench: Workbench): void {
  const { webContents } = window;
  ipcMain.handle('cardbench:request', ({ senderFrame }, request: unknown) => {
    if (senderFrame !== webContents.mainFrame || !isOwnUrl(senderFrame?.url))
      throw new Error('Refused: unknown sender.');
    return dispatch(workbench, request);
  });
  const unsubscribe = workbench.events.subscribe((event) => {
    if (!webContents.isDestroyed()) webContents.send('cardbench:event', event);
  });
  window.on('closed', unsubscribe);
}
