import { Button, Group, Modal, NativeSelect, Radio, Stack, Text, TextInput } from '@mantine/core';
import { IconPlayerPause, IconPlayerSkipForward, IconPlayerStop, IconRepeat } from '@tabler/icons-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import type { RunState, SkipScope } from '../../core/campaign/run-state.ts';
import type { OutlinedStep } from '../../core/plan/outline.ts';
import { formatValue } from '../../core/units.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { Problem } from '../parts/notices.tsx';
import { PACES_MS, setPace, useRun } from './run-store.ts';

function SkipForm({ step, onDone }: { step: OutlinedStep; onDone(): void }): ReactNode {
  const [reason, setReason] = useState('');
  const [scope, setScope] = useState<SkipScope>('step');
  const action = useAction();
  const scopes: Record<SkipScope, string | false> = {
    step: `This step: ${step.label}`,
    position: step.positionId !== undefined && 'All that is left at this position',
    temperature: step.temperatureC !== undefined && `All that is left at ${formatValue(step.temperatureC, '°C')}`,
    case: `All that is left of ${step.caseId}`,
  };
  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (await action.run(() => call('run.skip', { stepId: step.id, reason, scope }))) onDone();
  }
  return (
    <Stack component="form" onSubmit={submit}>
      <TextInput
        data-autofocus
        required
        maxLength={500}
        label="Reason"
        description="The report prints it. A campaign with a skipped step cannot pass."
        value={reason}
        onChange={({ target }) => setReason(target.value)}
      />
      <Radio.Group aria-label="What to skip" value={scope} onChange={(value) => setScope(value as SkipScope)}>
        <Stack gap={8}>
          {Object.entries(scopes).map(([value, label]) => label && <Radio key={value} value={value} label={label} />)}
        </Stack>
      </Radio.Group>
      <Problem text={action.problem} />
      <Button type="submit" disabled={!reason.trim()}>
        Skip
      </Button>
    </Stack>
  );
}

interface Props {
  run: RunState;
  step?: OutlinedStep;
  lastStepId?: string;
  simulated: boolean;
}

export function Controls({ run, step, lastStepId, simulated }: Props): ReactNode {
  const [dialog, setDialog] = useState<{ kind: 'skip' | 'abort'; resumeAfter: boolean }>();
  const paceMs = useRun((store) => store.paceMs);
  const action = useAction();

  /** Hands the focus back, so that the next Enter answers the question and does not press this button again. */
  function act(work: () => unknown): void {
    (document.activeElement as HTMLElement | null)?.blur();
    void action.run(work);
  }
  /** The run waits while a dialog is open, so that the step it names stays the step in hand. */
  const ask = (kind: 'skip' | 'abort'): void =>
    act(async () => {
      await call('run.pause', {});
      setDialog({ kind, resumeAfter: run.status === 'running' });
    });
  function close(): void {
    // Skipping the last step ends the run, and then there is nothing to resume.
    if (dialog?.resumeAfter) call('run.resume', {}).catch(() => undefined);
    setDialog(undefined);
  }

  const button = { variant: 'default', size: 'xs' } as const;
  return (
    <Group gap="xs" wrap="nowrap" className="fixed">
      <Problem text={action.problem} />
      {simulated && (
        <NativeSelect
          size="xs"
          aria-label="Pace of the simulation"
          value={paceMs}
          data={Object.entries(PACES_MS).map(([label, value]) => ({ label, value: String(value) }))}
          onChange={({ target }) => act(() => setPace(Number(target.value)))}
        />
      )}
      <Button
        {...button}
        leftSection={<IconPlayerPause size={14} />}
        disabled={run.status === 'paused'}
        onClick={() => act(() => call('run.pause', {}))}
      >
        Pause
      </Button>
      <Button
        {...button}
        leftSection={<IconRepeat size={14} />}
        disabled={!lastStepId}
        onClick={() => lastStepId && act(() => call('run.repeat', { campaignId: run.campaignId, stepId: lastStepId }))}
      >
        Repeat last step
      </Button>
      <Button
        {...button}
        leftSection={<IconPlayerSkipForward size={14} />}
        disabled={!step}
        onClick={() => ask('skip')}
      >
        Skip…
      </Button>
      <Button {...button} leftSection={<IconPlayerStop size={14} />} onClick={() => ask('abort')}>
        Abort…
      </Button>

      <Modal opened={dialog?.kind === 'skip'} onClose={close} title="Skip">
        {step && <SkipForm step={step} onDone={close} />}
      </Modal>
      <Modal opened={dialog?.kind === 'abort'} onClose={close} title="Abort the campaign?">
        <Text size="sm">The results so far are kept, and the campaign can be resumed later.</Text>
        <Group justify="end" mt="md">
          <Button variant="default" data-autofocus onClick={close}>
            Keep running
          </Button>
          <Button color="red.9" onClick={() => act(() => call('run.abort', {}))}>
            Abort
          </Button>
        </Group>
      </Modal>
    </Group>
  );
}
