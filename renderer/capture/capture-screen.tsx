import { IconWaveSine } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Empty } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';

export function CaptureScreen(): ReactNode {
  return (
    <Panel title="Capture" size="grow" untitled>
      <Empty icon={IconWaveSine} title="Analyse a capture" text="Use cardbench analyze on the command line." />
    </Panel>
  );
}
