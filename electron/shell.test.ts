// The shell's wiring, against a stand-in for Electron and a real workbench. It cannot show how Electron itself behaves.
import { execFileSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PACKAGE_ROOT } from '../main/paths.ts';
import { calibratedBench, smallIcs } from '../testing/lab.ts';
import { scratchFolder } from '../testing/scratch.ts';

function fakeElectron(hasLock) {
  const calls = [];
  const noting = (name, result = undefined) => vi.fn(() => calls.push(name) && result);
  const windows = [];
  const app = Object.assign(new EventEmitter(), {
    requestSingleInstanceLock: () => hasLock,
    enableSandbox: noting('sandbox'),
    whenReady: noting('ready', Promise.resolve()),
    quit: vi.fn(),
    exit: vi.fn(),
  });
  class BrowserWindow extends EventEmitter {
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: {},
      send: vi.fn(),
      isDestroyed: () => false,
      setWindowOpenHandler: vi.fn(),
    });
    constructor(options) {
      super();
      Object.assign(this, { options, focus: vi.fn(), isMinimized: () => false, isMaximized: () => false });
      windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }
    getNormalBounds = () => ({ x: 30, y: 40, width: 1200, height: 700 });
    loadURL = async (url) => Object.assign(this.webContents.mainFrame, { url });
  }
  return {
    calls,
    windows,
    app,
    BrowserWindow,
    ipcMain: { handle: vi.fn() },
    protocol: { registerSchemesAsPrivileged: noting('scheme'), handle: vi.fn() },
    session: { defaultSession: { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() } },
    dialog: { showMessageBoxSync: vi.fn(), showErrorBox: vi.fn() },
    powerSaveBlocker: { start: vi.fn(() => 7), stop: vi.fn() },
    screen: { getAllDisplays: () => [{ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }] },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() },
  };
}

const preventable = () => ({ preventDefault: vi.fn() });
const argumentOf = (spy, index = 0) => spy.mock.calls[0][index];

async function launch({ folder = scratchFolder(), hasLock = true } = {}) {
  const electron = fakeElectron(hasLock);
  vi.resetModules();
  vi.doMock('electron', () => electron);
  vi.stubEnv('CARDBENCH_DATA', folder);
  await import('./main.ts');
  await new Promise(setImmediate);
  const [window] = electron.windows;
  async function quit() {
    if (electron.app.emit('will-quit', preventable()))
      await vi.waitUntil(() => electron.app.exit.mock.calls.length, { timeout: 30_000 });
  }
  onTestFinished(quit);
  const request = (method, input = {}, senderFrame = window.webContents.mainFrame) =>
    argumentOf(electron.ipcMain.handle, 1)({ senderFrame }, { method, input });
  return { ...electron, window, request, quit };
}

test('the window is sandboxed and isolated, goes nowhere, and is granted nothing', async () => {
  const { calls, window, session, protocol } = await launch();
  expect(calls).toEqual(['sandbox', 'scheme', 'ready']);
  expect(window.options.webPreferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
  });
  for (const type of ['will-navigate', 'will-attach-webview']) {
    const event = preventable();
    window.webContents.emit(type, event);
    expect(event.preventDefault, type).toHaveBeenCalled();
  }
  expect(argumentOf(window.webContents.setWindowOpenHandler)()).toEqual({ action: 'deny' });
  const grant = vi.fn();
  argumentOf(session.defaultSession.setPermissionRequestHandler)({}, 'media', grant);
  expect([grant.mock.calls, argumentOf(session.defaultSession.setPermissionCheckHandler)()]).toEqual([
    [[false]],
    false,
  ]);
  for (const url of ['cardbench://other/index.html', 'cardbench://workbench/..%2f..%2fbin/cardbench.js'])
    expect((await argumentOf(protocol.handle, 1)({ url })).status).toBe(404);
});

test('only our own page is answered', async () => {
  const { request, window } = await launch();
  expect(await request('campaigns.search')).toEqual({ output: [] });
  for (const frame of [null, { url: 'cardbench://workbench/' }])
    expect(() => request('campaigns.search', {}, frame)).toThrow(/unknown sender/);
  window.webContents.mainFrame.url = 'cardbench://workbench.example/';
  expect(() => request('campaigns.search')).toThrow(/unknown sender/);
});

test('the compiled preload script needs only Electron, and speaks the channels of the main process', async () => {
  const { ipcMain, Menu, window } = await launch();
  const out = scratchFolder();
  const tsc = join(PACKAGE_ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--outDir', out, '--noCheck'], {
    cwd: PACKAGE_ROOT,
  });
  const ipcRenderer = Object.assign(new EventEmitter(), { invoke: vi.fn() });
  const exposeInMainWorld = vi.fn();
  const require = (name) => ({ electron: { ipcRenderer, contextBridge: { exposeInMainWorld } } })[name];
  runInNewContext(readFileSync(join(out, 'electron', 'preload.cjs'), 'utf8'), { require, exports: {} });

  const [name, transport] = exposeInMainWorld.mock.calls[0];
  expect([name, Object.keys(transport)]).toEqual(['cardbench', ['send', 'subscribe']]);
  transport.send({});
  expect(argumentOf(ipcRenderer.invoke)).toBe(argumentOf(ipcMain.handle));
  const listener = vi.fn();
  transport.subscribe(listener);
  argumentOf(Menu.setApplicationMenu)
    .flatMap(({ submenu = [] }) => submenu)
    .find(({ accelerator }) => accelerator === 'CmdOrCtrl+N')
    .click();
  const [channel, event] = window.webContents.send.mock.calls[0];
  ipcRenderer.emit(channel, { sender: 'kept back' }, event);
  expect(listener.mock.calls).toEqual([[{ type: 'navigate', route: 'new' }]]);
});

test('a run keeps the screen awake, is asked about on closing, and is open again in the remembered window', async () => {
  const folder = scratchFolder();
  const { request, window, dialog, powerSaveBlocker, quit } = await launch({ folder });
  const { output: campaignId } = await request('campaigns.create', {
    ics: smallIcs(),
    bench: calibratedBench(),
    caseIds: ['M.4.1'],
  });
  await request('run.start', { campaignId });
  await vi.waitUntil(() => powerSaveBlocker.start.mock.calls.length, { timeout: 30_000 });

  for (const [answer, prevented] of [
    [0, 1],
    [1, 0],
  ]) {
    const event = preventable();
    dialog.showMessageBoxSync.mockReturnValue(answer);
    window.emit('close', event);
    expect(event.preventDefault).toHaveBeenCalledTimes(prevented);
  }
  await quit();
  expect(powerSaveBlocker.stop.mock.calls).toEqual([[7]]);

  const again = await launch({ folder });
  expect(again.window.options).toMatchObject({ x: 30, y: 40, width: 1200, height: 700 });
  expect((await again.request('campaigns.search')).output).toMatchObject([{ id: campaignId, status: 'open' }]);
});

test('a second instance quits, and brings the first to the front', async () => {
  const first = await launch();
  const second = await launch({ hasLock: false });
  expect([second.app.quit.mock.calls.length, second.windows]).toEqual([1, []]);
  first.app.emit('second-instance');
  expect(first.window.focus).toHaveBeenCalled();
});
