import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { Workbench } from '../main/desktop.ts';

export function installMenu({ events }: Workbench): void {
  const goTo = (label: string, accelerator: string, route: string): MenuItemConstructorOptions => ({
    label,
    accelerator,
    click: () => events.emit({ type: 'navigate', route }),
  });
  const isMac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        goTo('New campaign', 'CmdOrCtrl+N', 'new'),
        goTo('Campaigns', 'CmdOrCtrl+L', ''),
        goTo('Bench', 'CmdOrCtrl+B', 'bench'),
        goTo('Analyse a capture', 'CmdOrCtrl+O', 'capture'),
        goTo('Verify a report', 'CmdOrCtrl+Shift+O', 'verify'),
        goTo('Laboratory', 'CmdOrCtrl+,', 'lab'),
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { type: 'separator' },
        { role: 'togglefullscreen' },
      ],
    },
    ...(isMac ? [] : [{ label: '&Help', submenu: [{ role: 'about' } as const] }]),
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
