import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../api/hooks.ts';

/** A choice of plan, and the control that changes it. */
export function usePlanChoice(): { planId?: string; select: ReactNode } {
  const plans = useQuery('plans.list', {}).data ?? [];
  const [picked, setPicked] = useState<string>();
  const planId = picked ?? plans[0]?.id;
  const data = plans.map(({ id, title }) => ({ value: id, label: title }));
  return {
    planId,
    select: (
      <NativeSelect
        size="xs"
        aria-label="Plan"
        value={planId}
        data={data}
        onChange={({ target }) => setPicked(target.value)}
      />
    ),
  };
}
