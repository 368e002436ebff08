import { Button, Group, Stack, Text } from '@mantine/core';
import { type FormEvent, type ReactNode, useState } from 'react';
import type { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { formOf } from '../../core/plan/form.ts';
import { problemsOf } from '../../core/schema.ts';
import { useAction } from '../api/hooks.ts';
import { Problem } from './notices.tsx';
import { SchemaForm } from './schema-form.tsx';

interface ActionFormProps {
  /** On the button. */
  label: string;
  disabled?: boolean;
  /** Its error is shown above the button. */
  onSubmit(): unknown;
  children: ReactNode;
}

export function ActionForm({ label, disabled, onSubmit, children }: ActionFormProps): ReactNode {
  const action = useAction();
  const [done, setDone] = useState(false);
  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    setDone(await action.run(onSubmit));
  }
  return (
    <Stack component="form" gap="sm" onSubmit={submit} onChange={() => setDone(false)}>
      {children}
      <Problem text={action.problem} />
      <Group gap="sm">
        <Button type="submit" loading={action.busy} disabled={disabled}>
          {label}
        </Button>
        <Text size="sm" c="dimmed" role="status">
          {done && 'Saved.'}
        </Text>
      </Group>
    </Stack>
  );
}

interface RecordFormProps<Schema extends z.ZodType> {
  schema: Schema;
  initial?: object;
  label: string;
  disabled?: boolean;
  singleColumn?: boolean;
  onSave(value: z.output<Schema>): unknown;
}

/** Edits one record by its schema, and hands it on once it is valid. */
export function RecordForm<Schema extends z.ZodType>({
  schema,
  initial = {},
  singleColumn,
  onSave,
  ...form
}: RecordFormProps<Schema>): ReactNode {
  const [value, setValue] = useState(initial);
  const [tried, setTried] = useState(false);
  const parsed = schema.safeParse(value);
  function submit(): unknown {
    setTried(true);
    if (!parsed.success) throw new InputError('Correct the marked entries first.');
    return onSave(parsed.data);
  }
  return (
    <ActionForm {...form} onSubmit={submit}>
      <SchemaForm
        form={formOf(schema)}
        value={value}
        onChange={setValue}
        singleColumn={singleColumn}
        showAllProblems={tried}
        problems={parsed.error ? problemsOf(parsed.error) : []}
      />
    </ActionForm>
  );
}
