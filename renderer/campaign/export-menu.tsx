import { Button, Menu } from '@mantine/core';
import { IconDownload } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { InputOf } from '../../main/api/contract.ts';
import { call } from '../api/client.ts';
import { download } from '../api/files.ts';
import type { Action } from '../api/hooks.ts';

type Format = InputOf<'campaigns.export'>['format'];

const FORMATS: Record<Format, string> = {
  bundle: 'Bundle, with all evidence',
  csv: 'Results as CSV',
  json: 'Results as JSON',
  junit: 'Results as JUnit XML',
};

export function ExportMenu({ campaignId, action }: { campaignId: string; action: Action }): ReactNode {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button
          variant="default"
          size="xs"
          className="fixed"
          loading={action.busy}
          leftSection={<IconDownload size={14} />}
        >
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {(Object.keys(FORMATS) as Format[]).map((format) => (
          <Menu.Item
            key={format}
            onClick={() => action.run(async () => download(await call('campaigns.export', { campaignId, format })))}
          >
            {FORMATS[format]}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
