import { Button, Group, Menu, NativeSelect, Popover, Stack, Text, Title } from '@mantine/core';
import { IconAdjustments, IconDownload } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import {
  type AnalysisSettings,
  DEFAULT_LIMIT_SET,
  LIMIT_SET_TITLES,
  type LimitSetId,
} from '../../core/analysis/settings.ts';
import { counted, formatRate } from '../../core/units.ts';
import { call } from '../api/client.ts';
import { save } from '../api/files.ts';
import { useAction } from '../api/hooks.ts';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem, SimulatedTag } from '../parts/notices.tsx';
import { loadPlotly } from '../parts/plot.tsx';
import { type CaptureView, changeSettings, useCapture } from './capture-store.ts';
import { ContactChoices, FieldEntry, IqChoice, SampleRateEntry, TypeChoice } from './questions.tsx';

const SIGNALS: Record<string, AnalysisSettings> = {
  'Field, any probe': { signal: undefined, coil: undefined },
  'Calibration coil 1': { signal: undefined, coil: 1 },
  'Calibration coil 2': { signal: undefined, coil: 2 },
  'Sense coils’ bridge': { signal: 'sense', coil: undefined },
  'Contacts of a card': { signal: 'contact', coil: undefined },
};

const EXPORTS = [
  { kind: 'frames', label: 'Frames as CSV', ending: '-frames.csv', needsFrames: true },
  { kind: 'measurements', label: 'Measurements as CSV', ending: '-measurements.csv', needsFrames: false },
  { kind: 'json', label: 'Everything as JSON', ending: '-analysis.json', needsFrames: false },
  { kind: 'pcapng', label: 'Frames for Wireshark', ending: '.pcapng', needsFrames: true },
] as const;

async function plotAsPng(): Promise<Uint8Array> {
  const plot = document.querySelector<HTMLElement>('.js-plotly-plot')!;
  const address = await (await loadPlotly()).toImage(plot, { format: 'png', width: 1200, height: 500, scale: 2 });
  return Uint8Array.from(atob(address.split(',')[1]!), (character) => character.charCodeAt(0));
}

function Options({ view }: { view?: CaptureView }): ReactNode {
  const { settings, hints, channels, stored } = useCapture();
  const holds = view?.report.holds;
  if (holds === 'sweep' || holds === 'one contact') return null;
  const signal = Object.entries(SIGNALS).find(
    ([, each]) => each.signal === settings.signal && each.coil === settings.coil,
  );
  return (
    <Popover position="bottom-end" shadow="md" width={320} trapFocus returnFocus>
      <Popover.Target>
        <Button variant="default" leftSection={<IconAdjustments size={16} />}>
          Options
        </Button>
      </Popover.Target>
      <Popover.Dropdown>
        <Stack gap="xs">
          {holds === 'trace' ? (
            <TypeChoice />
          ) : (
            <>
              <NativeSelect
                label="The signal is from"
                data={Object.keys(SIGNALS)}
                value={holds === 'contacts' ? 'Contacts of a card' : signal?.[0]}
                onChange={({ target }) =>
                  void changeSettings({ ...SIGNALS[target.value], io: undefined, clk: undefined, rst: undefined })
                }
              />
              {settings.signal === 'sense' && <FieldEntry />}
              {!stored && <SampleRateEntry />}
              {!stored && (channels?.length === 2 || holds === 'iq' || hints.iq !== undefined) && <IqChoice />}
            </>
          )}
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}

export function Toolbar({ onFiles }: { onFiles(files: File[]): void }): ReactNode {
  const { name = '', view, channels = [], settings, stored } = useCapture();
  const action = useAction();
  const contact = view?.report.contact;
  const ofContacts = contact !== undefined || (settings.io ?? settings.clk ?? settings.rst) !== undefined;
  const isSimulated = stored?.origin === 'simulated';
  const stem = `${name.replace(/\.\w+$/, '')}${isSimulated ? '-SIMULATED' : ''}`;
  const saveAs = (ending: string, make: () => Promise<Uint8Array>): void =>
    void action.run(async () => save(stem + ending, await make()));
  const record =
    view?.record && `${counted(view.record.samples, 'sample')} at ${formatRate(1 / view.record.sampleInterval)}`;
  return (
    <>
      <Group gap="xs" wrap="nowrap">
        <div style={{ flex: 1, minWidth: 0 }}>
          <Group gap="xs" wrap="nowrap">
            <Title order={1} size="h4" lineClamp={1} style={{ wordBreak: 'break-all' }}>
              {name}
            </Title>
            {isSimulated && <SimulatedTag />}
          </Group>
          <Text size="xs" c="dimmed" truncate>
            {[view?.report.format, record].filter(Boolean).join(' · ')}
          </Text>
        </div>
        {ofContacts && <ContactChoices found={contact?.channels} />}
        {!ofContacts && channels.length > 1 && (
          <NativeSelect
            aria-label="Channel"
            maw={180}
            data={channels.map((channel, n) => ({
              value: String(n + 1),
              label: /^\d/.test(channel) ? `Channel ${channel}` : channel,
            }))}
            value={settings.channel ?? '1'}
            onChange={({ target }) => void changeSettings({ channel: target.value })}
          />
        )}
        <NativeSelect
          aria-label="Limits"
          display={ofContacts || view?.report.holds === 'one contact' ? 'none' : undefined}
          data={Object.entries(LIMIT_SET_TITLES).map(([value, title]) => ({ value, label: `Limits: ${title}` }))}
          value={settings.limits ?? DEFAULT_LIMIT_SET}
          onChange={({ target }) => void changeSettings({ limits: target.value as LimitSetId })}
        />
        <Options view={view} />
        <Menu position="bottom-end" shadow="md">
          <Menu.Target>
            <Button variant="default" disabled={!view} leftSection={<IconDownload size={16} />}>
              Export
            </Button>
          </Menu.Target>
          <Menu.Dropdown>
            {EXPORTS.map(({ kind, label, ending, needsFrames }) => (
              <Menu.Item
                key={kind}
                disabled={needsFrames && !(kind === 'frames' && contact ? contact : view?.report)?.frames.length}
                onClick={() => saveAs(ending, () => call('captures.export', { kind }))}
              >
                {label}
              </Menu.Item>
            ))}
            <Menu.Item disabled={!view?.record && !view?.sweep} onClick={() => saveAs('.png', plotAsPng)}>
              Plot as PNG
            </Menu.Item>
          </Menu.Dropdown>
        </Menu>
        <ChooseFile multiple onFiles={onFiles}>
          Open…
        </ChooseFile>
      </Group>
      <Problem text={action.problem} />
    </>
  );
}
