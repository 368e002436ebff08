import { Center, SimpleGrid, Stack, Text, Title, UnstyledButton } from '@mantine/core';
import { type Icon, IconClipboardList, IconFlask, IconWaveSine } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { simulatedBench } from '../../core/bench/bench-config.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { Problem } from '../parts/notices.tsx';
import { startCampaign } from '../run/run-store.ts';
import { go } from '../shell/route.ts';

function Door({
  icon: Picture,
  title,
  text,
  onClick,
}: {
  icon: Icon;
  title: string;
  text: string;
  onClick(): void;
}): ReactNode {
  return (
    <UnstyledButton className="panel choice" p="lg" onClick={onClick}>
      <Picture size={32} stroke={1.5} color="var(--accent)" />
      <Text span fw={600}>
        {title}
      </Text>
      <Text span size="sm" c="dimmed">
        {text}
      </Text>
    </UnstyledButton>
  );
}

async function tryOut(): Promise<void> {
  const [plan] = await call('plans.list', {});
  if (plan) await startCampaign({ ics: plan.example, bench: simulatedBench(plan.roles) });
}

/** Stands in for the list while the store is empty. */
export function Welcome({ children }: { children: ReactNode }): ReactNode {
  const action = useAction();
  return (
    <Center className="grow">
      <Stack maw={900} gap="lg" mb={60}>
        <div>
          <Title order={1} fz="1.7rem">
            Conformance tests for smart cards, ePassports and their readers
          </Title>
          <Text c="dimmed" mt={4}>
            Declare the product, follow the prompts, watch the waveforms, sign the report.
          </Text>
        </div>
        <SimpleGrid cols={3}>
          <Door
            icon={IconClipboardList}
            title="Start a campaign"
            text="Fill in the Implementation Conformance Statement, or load the one that the manufacturer sent."
            onClick={() => go('new')}
          />
          <Door
            icon={IconFlask}
            title="Try the simulated bench"
            text="Run a whole plan on an example reader, with no equipment, and sign its report."
            onClick={() => action.busy || action.run(tryOut)}
          />
          <Door
            icon={IconWaveSine}
            title="Open a capture"
            text="Drop an oscilloscope’s file on this window to see what would fail, and by how much."
            onClick={() => go('capture')}
          />
        </SimpleGrid>
        {action.busy && (
          <Text c="dimmed" role="status">
            Setting up the simulated bench…
          </Text>
        )}
        <Problem text={action.problem} />
        {children}
      </Stack>
    </Center>
  );
}
