import { create } from 'zustand';
import { onEvent } from '../api/client.ts';

function partsOfHash(): string[] {
  try {
    return location.hash.replace(/^#\/?/, '').split('/').map(decodeURIComponent);
  } catch {
    return [''];
  }
}

/** The parts of the address after "#/": the screen's name, then whatever that screen takes. */
export const useRoute = create<{ parts: string[] }>(() => ({ parts: partsOfHash() }));

export function hrefOf(...parts: string[]): string {
  return `#/${parts.map(encodeURIComponent).join('/')}`;
}

export function go(...parts: string[]): void {
  location.hash = hrefOf(...parts);
}

window.addEventListener('hashchange', () => useRoute.setState({ parts: partsOfHash() }));
onEvent('navigate', ({ route }) => go(route));
