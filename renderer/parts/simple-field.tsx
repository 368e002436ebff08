import { Checkbox, Group, NativeSelect, Radio, Text, Textarea, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { type FormSchema, optionLabel, optionsOf } from '../../core/plan/form.ts';
import { parseTypedNumber } from '../../core/units.ts';

export interface FieldProps {
  form: FormSchema;
  value: unknown;
  /** "samples.0.id" */
  path: string;
  required?: boolean;
  onChange(value: unknown): void;
  onVisit(path: string): void;
  problemAt(path: string, filled: boolean): string | undefined;
}

/** Text that is no number is passed on as it is, for the schema to refuse. */
function numberFrom(text: string, unit: string | undefined): number | string | undefined {
  try {
    return text.trim() ? parseTypedNumber(text, unit) : undefined;
  } catch {
    return text;
  }
}

const MAX_RADIO_BUTTONS = 8;

const textOf = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value ?? ''));

export function SimpleField({ form, value, path, required, onChange, onVisit, problemAt }: FieldProps): ReactNode {
  const [typed, setTyped] = useState('');
  const { title: label, description, unit } = form;
  const listed: unknown[] = Array.isArray(value) ? value : [];
  const error = [path, ...listed.map((_, index) => `${path}.${index}`)]
    .map((at) => problemAt(at, value !== undefined))
    .find(Boolean);
  const inputWrapperOrder: ('label' | 'input' | 'error' | 'description')[] = ['label', 'input', 'error', 'description'];
  const common = { label, description, error, withAsterisk: required, inputWrapperOrder, onBlur: () => onVisit(path) };

  if (form.type === 'boolean')
    return (
      <Checkbox
        className="wide"
        label={label}
        description={description}
        error={error}
        checked={value === true}
        onChange={({ target }) => onChange(target.checked)}
      />
    );

  const options = optionsOf(form);
  if (options) {
    const source = form.items ?? form;
    const items = options.map((option) => ({
      value: String(option),
      label: optionLabel({ ...form, ...source }, option),
    }));
    const chosen = (texts: string[]): unknown[] => options.filter((option) => texts.includes(String(option)));
    if (!form.items && items.length > MAX_RADIO_BUTTONS)
      return (
        <NativeSelect
          {...common}
          value={textOf(value)}
          data={['', ...items]}
          onChange={({ target }) => onChange(chosen([target.value])[0])}
        />
      );
    const isWordy = items.some((item) => item.label.length > 24);
    const layout = {
      gap: isWordy ? 6 : 'md',
      my: 6,
      style: isWordy ? ({ flexDirection: 'column', alignItems: 'start' } as const) : undefined,
    };
    return form.items ? (
      <Checkbox.Group
        {...common}
        className="wide"
        value={listed.map(String)}
        onChange={(texts) => onChange(chosen(texts))}
      >
        <Group {...layout}>
          {items.map((item) => (
            <Checkbox key={item.value} {...item} />
          ))}
        </Group>
      </Checkbox.Group>
    ) : (
      <Radio.Group {...common} className="wide" value={textOf(value)} onChange={(text) => onChange(chosen([text])[0])}>
        <Group {...layout}>
          {items.map((item) => (
            <Radio key={item.value} {...item} />
          ))}
        </Group>
      </Radio.Group>
    );
  }

  if (form.type === 'number' || form.type === 'integer')
    return (
      <TextInput
        {...common}
        inputMode="decimal"
        // "7," stays as typed while it means 7.
        value={numberFrom(typed, unit) === value ? typed : textOf(value)}
        rightSection={
          unit && (
            <Text size="xs" c="dimmed">
              {unit}
            </Text>
          )
        }
        rightSectionWidth={unit ? 18 + 7 * unit.length : undefined}
        onChange={({ target }) => {
          setTyped(target.value);
          onChange(numberFrom(target.value, unit));
        }}
      />
    );

  const text = {
    ...common,
    value: textOf(value),
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value || undefined),
  };
  if (form.multiline) return <Textarea {...text} className="wide" autosize minRows={2} maxRows={8} />;
  return <TextInput {...text} placeholder={form.format === 'date' ? 'YYYY-MM-DD' : undefined} />;
}
