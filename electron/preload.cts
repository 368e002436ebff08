// A sandboxed preload script is one CommonJS file that can load nothing but Electron.
import type { Transport, WorkbenchEvent } from '../main/api/contract.ts';

const { contextBridge, ipcRenderer }: typeof import('electron') = require('electron');

const transport: Transport = {
  send: (request) => ipcRenderer.invoke('cardbench:request', request),
  subscribe(listener) {
    // The IPC event stays on this side: it would hand the page its sender.
    ipcRenderer.on('cardbench:event', (_, event: WorkbenchEvent) => listener(event));
  },
};

contextBridge.exposeInMainWorld('cardbench', transport);
