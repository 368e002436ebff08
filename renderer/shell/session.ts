import { create } from 'zustand';
import type { Duty } from '../../core/records/people.ts';
import type { OutputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';

/** `known` is false until the main process has answered. */
export const useSession = create<OutputOf<'session.get'> & { known: boolean }>(() => ({
  known: false,
  hasAccounts: false,
  person: undefined,
}));

export async function refreshSession(): Promise<void> {
  const { hasAccounts, person } = await call('session.get', {});
  useSession.setState({ hasAccounts, person, known: true });
}

/** Only to spare people a refusal. The main process decides. */
export function useMay(...duties: Duty[]): boolean {
  return useSession(({ hasAccounts, person }) => !hasAccounts || duties.some((duty) => person?.duties.includes(duty)));
}

refreshSession().catch(() => undefined);
