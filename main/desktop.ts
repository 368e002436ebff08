// All that the Electron shell uses of the main process.
export { dispatch } from './api/dispatch.ts';
export { defaultDataFolder, PACKAGE_ROOT, RENDERER_FOLDER } from './paths.ts';
export { staticFile } from './server/static-files.ts';
export { Workbench } from './workbench.ts';
