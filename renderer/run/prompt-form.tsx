import { Button, Text, TextInput } from '@mantine/core';
import { type ReactNode, useRef, useState } from 'react';
import type { OpenPrompt } from '../../core/campaign/run-state.ts';
import { call } from '../api/client.ts';
import { upload } from '../api/files.ts';
import { type Action, useAction } from '../api/hooks.ts';
import { Problem } from '../parts/notices.tsx';
import { useEveryDrop } from '../shell/dropped-files.ts';
import { EnterButton, Instruction } from './instruction.tsx';
import { LiveValue } from './live-reading.tsx';

interface InputProps {
  promptId: number;
  action: Action;
}

function TypedAnswer({ promptId, action, label, symbol }: InputProps & { label: string; symbol?: string }): ReactNode {
  const [text, setText] = useState('');
  return (
    <>
      <TextInput
        size="lg"
        w={symbol ? 220 : 340}
        autoFocus
        autoComplete="off"
        label={label}
        labelProps={{ size: 'sm' }}
        rightSection={symbol && <Text c="dimmed">{symbol}</Text>}
        rightSectionWidth={60}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <EnterButton busy={action.busy} onPress={() => action.run(() => call('run.answer', { promptId, text }))}>
        Record
      </EnterButton>
    </>
  );
}

/** The files of the last answer. They have been read by the time that another is asked for. */
const answered: string[] = [];

function FileAnswer({ promptId, action, label }: InputProps & { label: string }): ReactNode {
  const [channel, setChannel] = useState('');
  const chooser = useRef<HTMLInputElement>(null);
  function send(files: File[]): void {
    // The largest is the capture. Any other is its sidecar.
    const [file, ...sidecars] = files.toSorted((a, b) => b.size - a.size);
    if (!file) return;
    void action.run(async () => {
      for (const fileId of answered.splice(0)) await call('files.discard', { fileId });
      const fileId = await upload(file);
      answered.push(fileId);
      for (const sidecar of sidecars) answered.push(await upload(sidecar, { besideId: fileId }));
      await call('run.answer', { promptId, fileId, text: channel || undefined });
    });
  }
  useEveryDrop(send);
  return (
    <>
      <TextInput
        size="lg"
        w={110}
        label="Channel"
        labelProps={{ size: 'sm' }}
        placeholder="First"
        value={channel}
        onChange={({ target }) => setChannel(target.value)}
      />
      <input
        ref={chooser}
        type="file"
        multiple
        hidden
        aria-label={label}
        onChange={({ target }) => send([...(target.files ?? [])])}
      />
      <EnterButton busy={action.busy} onPress={() => chooser.current?.click()}>
        Import file
      </EnterButton>
    </>
  );
}

export function PromptForm({ prompt }: { prompt: OpenPrompt }): ReactNode {
  const { id: promptId, instruction, detail, input, problem, live } = prompt;
  const action = useAction();
  const answer = (text?: string): void => void action.run(() => call('run.answer', { promptId, text }));
  return (
    <>
      <Instruction text={instruction} detail={detail}>
        {live && <LiveValue {...live} />}
        {!input && (
          <EnterButton busy={action.busy} onPress={() => answer()}>
            Done
          </EnterButton>
        )}
        {input?.kind === 'text' && <TypedAnswer {...{ promptId, action }} {...input} />}
        {input?.kind === 'file' && <FileAnswer {...{ promptId, action }} {...input} />}
        {/* No choice is Enter's: a foot switch must not record an observation that nobody made. */}
        {input?.kind === 'choice' &&
          input.options.map((option) => (
            <Button key={option} size="lg" variant="default" onClick={() => answer(option)}>
              {option}
            </Button>
          ))}
      </Instruction>
      <Problem text={action.problem ?? problem} />
    </>
  );
}
