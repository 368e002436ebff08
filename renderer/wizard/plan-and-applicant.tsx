import { Group, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { useQuery } from '../api/hooks.ts';
import { type Draft, draftFor, type PlanInfo } from './draft.ts';

interface Props {
  plans: PlanInfo[];
  plan: PlanInfo;
  ics: Draft;
  onChange(ics: Draft): void;
}

export function PlanAndApplicant({ plans, plan, ics, onChange }: Props): ReactNode {
  const applicants = useQuery('applicants.list', {}).data ?? [];
  return (
    <Group align="start" wrap="nowrap">
      <NativeSelect
        flex={2}
        label="Test plan"
        description={plan.standards.join('; ')}
        inputWrapperOrder={['label', 'input', 'description']}
        value={plan.id}
        data={plans.map(({ id, title }) => ({ value: id, label: title }))}
        onChange={({ target }) => onChange(draftFor(plans[target.selectedIndex] ?? plan, ics))}
      />
      {applicants.length > 0 && (
        <NativeSelect
          flex={1}
          label="Known applicant"
          value=""
          data={[{ value: '', label: 'Choose…' }, ...applicants.map(({ name }) => name)]}
          onChange={({ target }) => onChange({ ...ics, applicant: applicants[target.selectedIndex - 1] })}
        />
      )}
    </Group>
  );
}
