import { ActionIcon, Button, Group, Text, useComputedColorScheme, useMantineColorScheme } from '@mantine/core';
import { IconMoon, IconPlayerPause, IconPlayerPlay, IconSun } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import icon from '../../assets/icon.svg';
import { isActive } from '../../core/campaign/run-state.ts';
import { useRun } from '../run/run-store.ts';
import { hrefOf, useRoute } from './route.ts';
import { AccountMenu } from './sign-in.tsx';

const LINKS = {
  '': 'Campaigns',
  new: 'New campaign',
  bench: 'Bench',
  capture: 'Capture',
  verify: 'Verify',
  lab: 'Laboratory',
};

function RunningLink(): ReactNode {
  const run = useRun(({ state }) => state);
  if (!run || !isActive(run)) return null;
  const paused = run.status === 'paused';
  return (
    <Button
      component="a"
      href={hrefOf('campaign', run.campaignId, 'run')}
      variant="default"
      size="compact-sm"
      leftSection={paused ? <IconPlayerPause size={14} /> : <IconPlayerPlay size={14} />}
    >
      {paused ? 'Paused' : 'Running'}: {run.stepsDone} of {run.stepsTotal}
    </Button>
  );
}

export function Header(): ReactNode {
  const screen = useRoute(({ parts }) => (parts[0] === 'campaign' || parts[0] === 'compare' ? '' : parts[0]));
  const { setColorScheme } = useMantineColorScheme();
  const other = useComputedColorScheme() === 'dark' ? 'light' : 'dark';
  return (
    <header className="header">
      <Group gap={8}>
        <img src={icon} alt="" width={24} height={24} />
        <Text fw={650}>cardbench</Text>
      </Group>
      <nav className="tabs" aria-label="Screens">
        {Object.entries(LINKS).map(([name, label]) => (
          <a key={name} href={hrefOf(name)} aria-current={name === screen ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <Group gap="xs" ml="auto">
        <RunningLink />
        <AccountMenu />
        <ActionIcon variant="default" aria-label={`Use the ${other} theme`} onClick={() => setColorScheme(other)}>
          {other === 'dark' ? <IconMoon size={16} /> : <IconSun size={16} />}
        </ActionIcon>
      </Group>
    </header>
  );
}
