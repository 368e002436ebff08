// Any form, from its schema. Checking is the schema's job: this only shows each problem at its field.
import { ActionIcon, Button, Group, Input, Stack, Text, Title } from '@mantine/core';
import { IconPlus, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { draftOf, type FormSchema, isRecord, shownFields } from '../../core/plan/form.ts';
import type { FieldProblem } from '../../core/schema.ts';
import { type FieldProps, SimpleField } from './simple-field.tsx';

const within = (path: string, key: string | number): string => (path ? `${path}.${key}` : String(key));

/** Without the answers to questions that are no longer asked. */
function withAnswer(form: FormSchema, value: unknown, key: string, answer: unknown): Record<string, unknown> {
  const next: Record<string, unknown> = { ...(isRecord(value) && value), [key]: answer };
  const shown = shownFields(form, next).map(([name]) => name);
  const kept = Object.entries(form.properties ?? {}).filter(([name, { title }]) => !title || shown.includes(name));
  return Object.fromEntries(kept.flatMap(([name]) => (next[name] === undefined ? [] : [[name, next[name]]])));
}

function fieldsOf({ form, value, path, onChange, ...rest }: FieldProps, only?: readonly string[]): ReactNode[] {
  return shownFields(form, value)
    .filter(([key]) => !only || only.includes(key))
    .map(([key, field]) => (
      <Field
        key={key}
        {...rest}
        form={field}
        path={within(path, key)}
        required={form.required?.includes(key)}
        value={isRecord(value) ? value[key] : undefined}
        onChange={(answer) => onChange(withAnswer(form, value, key, answer))}
      />
    ));
}

function Section({ form, path, problemAt, children }: FieldProps & { children: ReactNode }): ReactNode {
  const problem = problemAt(path, true);
  return (
    <Stack className="wide" gap={6} mt={4} role="group" aria-label={form.title}>
      <Title order={3} c="var(--accent)">
        {form.title}
      </Title>
      {form.description && (
        <Text size="xs" c="dimmed">
          {form.description}
        </Text>
      )}
      {problem && <Input.Error>{problem}</Input.Error>}
      {children}
    </Stack>
  );
}

function List(props: FieldProps): ReactNode {
  const { form, value, path, onChange } = props;
  const { items: item = {}, itemTitle = 'row' } = form;
  const list: unknown[] = Array.isArray(value) ? value : [];
  return (
    <Section {...props}>
      {[...list.keys()].map((index) => {
        const own = {
          ...props,
          form: item,
          value: list[index],
          path: within(path, index),
          onChange: (changed: unknown) => onChange(list.with(index, changed)),
        };
        return (
          <Group key={own.path} align="start" wrap="nowrap" gap="xs">
            <Group grow align="start" flex={1}>
              {item.type === 'object' ? (
                fieldsOf(own)
              ) : (
                <SimpleField {...own} required form={{ title: `${itemTitle} ${index + 1}`, ...item }} />
              )}
            </Group>
            <ActionIcon
              variant="default"
              size={36}
              mt={25}
              aria-label={`Remove ${itemTitle} ${index + 1}`}
              onClick={() => onChange(list.toSpliced(index, 1))}
            >
              <IconTrash size={16} />
            </ActionIcon>
          </Group>
        );
      })}
      <Button
        variant="default"
        size="compact-sm"
        style={{ alignSelf: 'start' }}
        leftSection={<IconPlus size={14} />}
        onClick={() => onChange([...list, draftOf(item) ?? ''])}
      >
        Add {itemTitle}
      </Button>
    </Section>
  );
}

function Field(props: FieldProps): ReactNode {
  const { type, items } = props.form;
  if (type === 'array' && !items?.enum) return <List {...props} />;
  if (type !== 'object') return <SimpleField {...props} />;
  return (
    <Section {...props}>
      <div className="form-grid">{fieldsOf(props)}</div>
    </Section>
  );
}

interface Props {
  form: FormSchema;
  value: unknown;
  onChange(value: Record<string, unknown>): void;
  problems: readonly FieldProblem[];
  /** Until then, an empty field is not blamed before it has been visited. */
  showAllProblems?: boolean;
  /** The top-level fields to show. All, if left out. */
  only?: readonly string[];
  singleColumn?: boolean;
}

export function SchemaForm({ form, value, onChange, problems, showAllProblems, only, singleColumn }: Props): ReactNode {
  const [visited, setVisited] = useState<ReadonlySet<string>>(new Set());
  const props: FieldProps = {
    form,
    value,
    path: '',
    onChange: (changed) => onChange(changed as Record<string, unknown>),
    onVisit: (path) => setVisited((before) => new Set(before).add(path)),
    problemAt: (path, filled) =>
      filled || showAllProblems || visited.has(path) ? problems.find((each) => each.path === path)?.message : undefined,
  };
  return (
    <div className="form-grid" style={singleColumn ? { gridTemplateColumns: 'minmax(0, 1fr)' } : undefined}>
      {fieldsOf(props, only)}
    </div>
  );
}
