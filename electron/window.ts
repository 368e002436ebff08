import { join } from 'node:path';
import { BrowserWindow, dialog, powerSaveBlocker, type Rectangle, screen } from 'electron';
import { z } from 'zod';
import { isActive } from '../core/campaign/run-state.ts';
import { PACKAGE_ROOT, type Workbench } from '../main/desktop.ts';

const placeSchema = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() }),
  maximized: z.boolean(),
});

/** A monitor may have been unplugged since. */
function isOnScreen({ x, y, width, height }: Rectangle): boolean {
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: area }) =>
        x < area.x + area.width && x + width > area.x && y < area.y + area.height && y + height > area.y,
    );
}

function confirmClosingMidRun(window: BrowserWindow): boolean {
  const choice = dialog.showMessageBoxSync(window, {
    type: 'question',
    message: 'A campaign is running.',
    detail: 'Its results so far are saved. It will resume at the next step.',
    buttons: ['Keep running', 'Quit'],
    defaultId: 0,
    cancelId: 0,
  });
  return choice === 1;
}

export function createWindow(workbench: Workbench): BrowserWindow {
  const place = placeSchema.safeParse(workbench.store.settings.get('window')).data;
  const window = new BrowserWindow({
    width: 1366,
    height: 768,
    ...(place && isOnScreen(place.bounds) ? place.bounds : {}),
    minWidth: 1024,
    minHeight: 640,
    show: false,
    icon: join(PACKAGE_ROOT, 'assets', 'icon.png'),
    webPreferences: {
      preload: join(import.meta.dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // A run's updates must not wait while another window is in front.
      backgroundThrottling: false,
      // The spell checker downloads its dictionaries.
      spellcheck: false,
    },
  });
  window.once('ready-to-show', () => {
    if (place?.maximized) window.maximize();
    window.show();
  });
  // The run lives in this process, so a page that crashes has lost nothing.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (reason === 'crashed' || reason === 'oom') window.reload();
  });
  window.on('close', (event) => {
    if (isActive(workbench.runner?.state) && !confirmClosingMidRun(window)) return event.preventDefault();
    workbench.store.settings.set('window', { bounds: window.getNormalBounds(), maximized: window.isMaximized() });
  });
  return window;
}

/** The operator reads the screen from across the bench without touching the computer. */
export function stayAwakeDuringRuns({ events }: Workbench): void {
  let blocker: number | undefined;
  events.subscribe((event) => {
    if (event.type !== 'run.changed') return;
    if (isActive(event.state)) {
      blocker ??= powerSaveBlocker.start('prevent-display-sleep');
    } else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
  });
}
