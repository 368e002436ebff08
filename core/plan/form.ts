import { z } from 'zod';

/** The part of JSON Schema from which forms and printed tables are built, with our own `.meta()` keys. */
export interface FormSchema {
  type?: 'object' | 'array' | 'string' | 'number' | 'integer' | 'boolean';
  title?: string;
  description?: string;
  properties?: Record<string, FormSchema>;
  required?: string[];
  items?: FormSchema;
  enum?: (string | number)[];
  const?: unknown;
  default?: unknown;
  format?: string;
  unit?: string;
  multiline?: boolean;
  /** Words for the values of `enum`. */
  labels?: Record<string, string>;
  /** What one item of a list is called. */
  itemTitle?: string;
  /** A key or personal data. Reports leave it out, unless the lab asks for it. */
  secret?: boolean;
  /** Printed in place of a value that is too long for a table. */
  printedAs?: string;
  /** Printed before the value, where it shares a line with other fields. */
  printedAfter?: string;
  /** Asked only while a sibling field has this value. */
  shownWhen?: { field: string; is: unknown };
}

export interface PrintedSection {
  title: string;
  rows: { label: string; value: string }[];
}

export const WITHHELD = 'Withheld';

export function formOf(schema: z.ZodType): FormSchema {
  return z.toJSONSchema(schema, { io: 'input' }) as FormSchema;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The fields of an object that a person fills in, given what it holds so far. */
export function shownFields(form: FormSchema, value: unknown): [key: string, field: FormSchema][] {
  return Object.entries(form.properties ?? {}).filter(
    ([, { title, shownWhen }]) => title && (!shownWhen || (isRecord(value) && value[shownWhen.field] === shownWhen.is)),
  );
}

/** The values to choose from. zod moves those that look like integers to the front, so numbered ones are sorted again. */
export function optionsOf(form: FormSchema): (string | number)[] | undefined {
  const options = form.enum ?? form.items?.enum;
  const isNumbered = options?.every((option) => typeof option === 'string' && /^\d/.test(option));
  return isNumbered
    ? options?.toSorted((a, b) => String(a).localeCompare(String(b), 'en', { numeric: true }))
    : options;
}

/** What the form calls the field at "samples.0.id", or the nearest one around it. */
export function titleAt(form: FormSchema, path: string): string | undefined {
  const [key = '', ...rest] = path.split('.');
  const field = form.items ?? form.properties?.[key];
  return (field && titleAt(field, rest.join('.'))) ?? form.title;
}

export function optionLabel({ labels, unit }: FormSchema, option: unknown): string {
  return labels?.[String(option)] ?? `${String(option).replace(/^-(?=\d)/, '−')}${unit ? ` ${unit}` : ''}`;
}

/** `given`, with constants, defaults and empty groups filled in wherever it is silent. */
export function draftOf(form: FormSchema, given?: unknown): unknown {
  if (form.type === 'object' && (given === undefined || isRecord(given))) {
    const filled = Object.entries(form.properties ?? {}).map(([key, field]) => [key, draftOf(field, given?.[key])]);
    return { ...given, ...Object.fromEntries(filled.filter(([, value]) => value !== undefined)) };
  }
  const firstItem = form.items?.type === 'object' ? [draftOf(form.items)] : undefined;
  return given ?? form.const ?? form.default ?? firstItem;
}

export function withSecretsWithheld(form: FormSchema, value: unknown): unknown {
  if (form.secret && value !== undefined) return WITHHELD;
  if (Array.isArray(value)) return value.map((item) => withSecretsWithheld(form.items ?? {}, item));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [key, withSecretsWithheld(form.properties?.[key] ?? {}, part)]),
  );
}

function printedValue(field: FormSchema, value: unknown): string {
  if (value === undefined) return 'Not stated';
  if (field.secret || field.printedAs) return field.printedAs ?? WITHHELD;
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (Array.isArray(value))
    return value.map((item) => printedValue(field.items ?? {}, item)).join(field.multiline ? '\n' : ', ') || 'None';
  if (isRecord(value))
    return shownFields(field, value)
      .map(([key, part]) => [part.printedAfter ?? [], printedValue(part, value[key])].flat().join(' '))
      .join(' ');
  return optionLabel(field, value);
}

/** An object in words: one section for its own fields, then one for each group inside it. */
export function printedSections(form: FormSchema, value: unknown): PrintedSection[] {
  if (!isRecord(value)) return [];
  const fields = shownFields(form, value);
  const rows = fields
    .filter(([, field]) => field.type !== 'object')
    .map(([key, field]) => ({ label: field.title ?? key, value: printedValue(field, value[key]) }));
  const groups = fields.flatMap(([key, field]) => (field.type === 'object' ? printedSections(field, value[key]) : []));
  return rows.length > 0 ? [{ title: form.title ?? '', rows }, ...groups] : groups;
}
