import { Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Campaign } from '../../core/campaign/campaign.ts';
import { type Entry, environmentSchema, newestOf } from '../../core/records/entry.ts';
import { call } from '../api/client.ts';
import { RecordForm } from '../parts/action-form.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Panel } from '../parts/panel.tsx';
import { useMay } from '../shell/session.ts';

export interface PaperworkProps {
  campaign: Campaign;
  entries: Entry[];
  onChange(): void;
}

export function EnvironmentPanel({ campaign, entries, onChange }: PaperworkProps): ReactNode {
  const { celsius, humidityPercent, source } = campaign.outline.plan.ambient;
  const readings = newestOf(entries, 'environment');
  return (
    <Panel title="Environment" style={{ maxHeight: '55%', flexShrink: 0 }}>
      <Text size="xs" c="dimmed">
        One reading for each day of testing. Required: {celsius.join(' to ')} °C and {humidityPercent.join(' to ')} % (
        {source}).
      </Text>
      <div className="three-across">
        <RecordForm
          schema={environmentSchema}
          initial={{ date: new Date().toISOString().slice(0, 10) }}
          label="Record"
          disabled={!useMay('operator')}
          onSave={(reading) => call('records.setEnvironment', { campaignId: campaign.id, ...reading }).then(onChange)}
        />
      </div>
      {readings.length > 0 && (
        <ListTable titles={['Day', 'Temperature', 'Humidity', 'Recorded by']}>
          {readings.map(({ key, value, by }) => (
            <Table.Tr key={key}>
              <Table.Td>{key}</Table.Td>
              <Table.Td>{value.celsius} °C</Table.Td>
              <Table.Td>{value.humidityPercent} %</Table.Td>
              <Table.Td>{by ?? '–'}</Table.Td>
            </Table.Tr>
          ))}
        </ListTable>
      )}
    </Panel>
  );
}
