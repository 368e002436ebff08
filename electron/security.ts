// Electron's security checklist, as far as it is not met by the window's own preferences.
import { app, protocol, session } from 'electron';
import { RENDERER_FOLDER, staticFile } from '../main/desktop.ts';
import { isOwnUrl, SCHEME } from './origin.ts';

/** Must run before the app is ready. */
export function restrictApp(): void {
  app.enableSandbox();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, codeCache: true } },
  ]);
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}

/** Serves the renderer from a scheme of our own, with its CSP, in place of file://. Grants no permission. */
export function restrictSession(): void {
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  session.defaultSession.setPermissionCheckHandler(() => false);
  protocol.handle(SCHEME, async ({ url }) => {
    const file = isOwnUrl(url) ? await staticFile(RENDERER_FOLDER, new URL(url).pathname.slice(1)) : undefined;
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 });
  });
}
