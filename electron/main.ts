import { app, dialog } from 'electron';
import { messageOf } from '../core/errors.ts';
import { defaultDataFolder, Workbench } from '../main/desktop.ts';
import { connect } from './bridge.ts';
import { installMenu } from './menu.ts';
import { START_URL } from './origin.ts';
import { restrictApp, restrictSession } from './security.ts';
import { createWindow, stayAwakeDuringRuns } from './window.ts';
import { handleInstallerEvent } from './windows-installer.ts';

async function start(): Promise<void> {
  const workbench = new Workbench(defaultDataFolder());
  restrictSession();
  installMenu(workbench);
  stayAwakeDuringRuns(workbench);
  const window = createWindow(workbench);
  connect(window, workbench);

  app.on('second-instance', () => {
    if (window.isMinimized()) window.restore();
    window.focus();
  });
  app.on('window-all-closed', () => app.quit());
  // Electron does not wait for promises here, and the bench has to be switched off first.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void workbench.close().finally(() => app.exit());
  });
  await window.loadURL(START_URL);
}

if (handleInstallerEvent() || !app.requestSingleInstanceLock()) {
  app.quit();
} else {
  restrictApp();
  // Not awaited: Electron finishes loading this module before it becomes ready.
  app
    .whenReady()
    .then(start)
    .catch((error: unknown) => {
      dialog.showErrorBox('cardbench cannot start', messageOf(error));
      app.exit(2);
    });
}
