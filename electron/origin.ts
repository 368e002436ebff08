export const SCHEME = 'cardbench';
export const START_URL: string = `${SCHEME}://workbench/`;

/** Compares parsed parts, never a substring. Node gives a custom scheme no `origin`. */
export function isOwnUrl(url: string | undefined): boolean {
  const parsed = URL.parse(url ?? '');
  return parsed?.protocol === `${SCHEME}:` && parsed.host === 'workbench';
}
