import { useCallback, useEffect, useState } from 'react';
import { CancelledError, messageOf } from '../../core/errors.ts';
import type { InputOf, MethodName, OutputOf } from '../../main/api/contract.ts';
import { call } from './client.ts';

export interface Query<Output> {
  /** While a new input loads, this is still the output for the one before. */
  data?: Output;
  problem?: string;
  loading: boolean;
  reload(): void;
}

/** Calls a method whenever its input changes. An undefined input calls nothing. */
export function useQuery<Name extends MethodName>(
  method: Name,
  input: InputOf<Name> | undefined,
): Query<OutputOf<Name>> {
  const [round, setRound] = useState(0);
  const [result, setResult] = useState<{ key?: string; data?: OutputOf<Name>; problem?: string }>({});
  const key = input && JSON.stringify([input, round]);
  useEffect(() => {
    if (!key) return;
    let current = true;
    call(method, JSON.parse(key)[0]).then(
      (data) => current && setResult({ key, data }),
      (error: unknown) => current && setResult({ key, problem: messageOf(error) }),
    );
    return () => {
      current = false;
    };
  }, [method, key]);
  const reload = useCallback(() => setRound((count) => count + 1), []);
  return { ...(key && { data: result.data, problem: result.problem }), loading: !!key && key !== result.key, reload };
}

export interface Action {
  busy: boolean;
  problem?: string;
  /** Resolves to whether the work succeeded. Its error becomes `problem`. */
  run(work: () => unknown): Promise<boolean>;
}

export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  const run = useCallback(async (work: () => unknown): Promise<boolean> => {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
      return true;
    } catch (error) {
      setState({ busy: false, problem: error instanceof CancelledError ? undefined : messageOf(error) });
      return false;
    }
  }, []);
  return { ...state, run };
}
