import { useWindowEvent } from '@mantine/hooks';

/** A foot switch sends Enter, wherever the focus is. Controls and dialogs keep their own Enter; a held one counts once. */
export function useEnter(act: () => void): void {
  useWindowEvent('keydown', (event) => {
    if (event.key !== 'Enter') return;
    if (event.repeat) return event.preventDefault();
    const isTaken = (event.target as Element).closest('button, [role=button], form, a:not([aria-current])');
    if (isTaken || document.querySelector('[role=dialog]')) return;
    event.preventDefault();
    act();
  });
}
