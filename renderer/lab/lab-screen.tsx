import { Group, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { AuditList } from '../records/audit-list.tsx';
import { hrefOf, useRoute } from '../shell/route.ts';
import { Applicants } from './applicants.tsx';
import { Budgets } from './budgets.tsx';
import { Limits } from './limits.tsx';
import { People } from './people.tsx';
import { PlanValues } from './plan-values.tsx';
import { Profile } from './profile.tsx';
import { StoreCare } from './store-care.tsx';

const TABS = [
  { name: 'profile', title: 'Profile', Screen: Profile },
  { name: 'people', title: 'People', Screen: People },
  { name: 'applicants', title: 'Applicants', Screen: Applicants },
  { name: 'limits', title: 'Limits', Screen: Limits },
  { name: 'values', title: 'Plan values', Screen: PlanValues },
  { name: 'uncertainty', title: 'Uncertainty', Screen: Budgets },
  { name: 'audit', title: 'Audit trail', Screen: AuditList },
  { name: 'store', title: 'Store', Screen: StoreCare },
] as const;

/** At #/lab/TAB. */
export function LabScreen(): ReactNode {
  const tabName = useRoute(({ parts }) => parts[1]);
  const tab = TABS.find(({ name }) => name === tabName) ?? TABS[0];
  return (
    <>
      <Group gap="xl" mih={36}>
        <Title order={1}>Laboratory</Title>
        <nav className="tabs" aria-label="The laboratory’s records">
          {TABS.map(({ name, title }) => (
            <a key={name} href={hrefOf('lab', name)} aria-current={name === tab.name ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
      </Group>
      <tab.Screen />
    </>
  );
}
