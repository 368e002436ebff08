// What a file does not say, the user can.
import { Button, Group, NativeSelect, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { ContactChannels } from '../../core/analysis/settings.ts';
import { CARD_TYPES } from '../../core/iso14443/constants.ts';
import { formatRate, parseSampleRate, parseTypedNumber } from '../../core/units.ts';
import { useAction } from '../api/hooks.ts';
import { ChooseFile } from '../parts/choose-file.tsx';
import { addFiles, changeHints, changeSettings, useCapture } from './capture-store.ts';

interface EntryProps {
  label: string;
  placeholder: string;
  initial: string;
  /** Throws where the text cannot be used. */
  apply(text: string): unknown;
}

function Entry({ label, placeholder, initial, apply }: EntryProps): ReactNode {
  const [text, setText] = useState(initial);
  const action = useAction();
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void action.run(() => apply(text));
      }}
    >
      <Group gap="xs" align="start" wrap="nowrap">
        <TextInput
          {...{ label, placeholder }}
          flex={1}
          value={text}
          error={action.problem}
          onChange={({ target }) => setText(target.value)}
        />
        <Button type="submit" variant="default" mt={25}>
          Apply
        </Button>
      </Group>
    </form>
  );
}

export function SampleRateEntry(): ReactNode {
  const rate = useCapture(({ hints }) => hints.sampleRateHz);
  const apply = (text: string): unknown =>
    changeHints({ sampleRateHz: text.trim() ? parseSampleRate(text) : undefined });
  return (
    <Entry
      key={rate}
      label="Sample rate"
      placeholder="Such as 250 MS/s"
      initial={rate ? formatRate(rate) : ''}
      apply={apply}
    />
  );
}

export function FieldEntry(): ReactNode {
  const field = useCapture(({ settings }) => settings.fieldAPerM);
  const apply = (text: string): unknown => changeSettings({ fieldAPerM: parseTypedNumber(text, 'A/m') });
  return (
    <Entry
      key={field}
      label="Field strength in A/m"
      placeholder="Such as 1.5"
      initial={String(field ?? '')}
      apply={apply}
    />
  );
}

export function TypeChoice(): ReactNode {
  const type = useCapture(({ hints }) => hints.type);
  return (
    <NativeSelect
      label="Type of the frames"
      value={type ?? ''}
      data={[
        { value: '', label: 'As the file shows' },
        ...CARD_TYPES.map((value) => ({ value, label: `Type ${value}` })),
      ]}
      onChange={({ target }) => void changeHints({ type: CARD_TYPES.find((each) => each === target.value) })}
    />
  );
}

export function IqChoice(): ReactNode {
  const iq = useCapture(({ hints }) => hints.iq);
  return (
    <NativeSelect
      label="The two channels are"
      value={String(iq ?? '')}
      data={[
        { value: '', label: 'As the file suggests' },
        { value: 'true', label: 'I and Q of one signal' },
        { value: 'false', label: 'Two signals' },
      ]}
      onChange={({ target }) => void changeHints({ iq: target.value ? target.value === 'true' : undefined })}
    />
  );
}

const CONTACT_LINES = { io: 'I/O', clk: 'CLK', rst: 'RST' } as const;

/** Which channel is which contact. `found` is what the analysis has used. */
export function ContactChoices({ found }: { found?: ContactChannels }): ReactNode {
  const { channels = [], settings } = useCapture();
  return (Object.keys(CONTACT_LINES) as (keyof ContactChannels)[]).map((line) => (
    <NativeSelect
      key={line}
      aria-label={`Channel of ${CONTACT_LINES[line]}`}
      maw={150}
      data={[...(line === 'io' && (found || settings.io) ? [] : ['none']), ...new Set(channels)].map((value) => ({
        value,
        label: `${CONTACT_LINES[line]}: ${value}`,
      }))}
      value={settings[line] ?? found?.[line] ?? 'none'}
      onChange={({ target }) => void changeSettings({ [line]: target.value })}
    />
  ));
}

/** Messages name the flag that answers them on the command line. Here a control does. */
export function withoutFlags(message: string): string {
  return message.replace(/ \(--[\w-]+ on the command line\)/g, '');
}

/** The controls that can mend a problem. */
export function Remedies({ problem }: { problem: string }): ReactNode {
  return (
    <>
      {problem.includes('--sample-rate') && <SampleRateEntry />}
      {problem.includes('--type') && <TypeChoice />}
      {problem.includes('--field') && <FieldEntry />}
      {problem.includes('as I and Q') && <IqChoice />}
      {/\badd \S.*, which/i.test(problem) && (
        <ChooseFile multiple onFiles={(files) => void addFiles(files)}>
          Add the missing file…
        </ChooseFile>
      )}
    </>
  );
}
