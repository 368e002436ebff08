import type { Message, Pattern, Reference, Template, Value } from './scenario.ts';

/** A pattern whose references have been looked up. */
export type Expectation = Readonly<Record<string, Value | readonly Value[] | null | undefined>>;

function isReference(value: unknown): value is Reference {
  return typeof value === 'object' && value !== null && 'from' in value;
}

function resolved(fields: Pattern | Template, heard: readonly Message[]): Expectation {
  const entries = Object.entries(fields).map(([field, value]) => {
    if (!isReference(value)) return [field, value];
    const source = heard.findLast(({ name }) => value.from.includes(name));
    return [field, source?.[value.field] ?? value.otherwise ?? null];
  });
  return Object.fromEntries(entries);
}

export function expectationOf(pattern: Pattern, heard: readonly Message[]): Expectation {
  return resolved(pattern, heard);
}

export function messageOf(template: Template, heard: readonly Message[]): Message {
  return Object.fromEntries(Object.entries(resolved(template, heard)).filter(([, value]) => value !== null)) as Message;
}

export function fieldsAtFault(expectation: Expectation, message: Message): string[] {
  return Object.keys(expectation).filter((field) => {
    const wanted = expectation[field];
    return wanted !== undefined && ![wanted].flat().includes(message[field] ?? null);
  });
}

export function fits(expectation: Expectation, message: Message): boolean {
  return fieldsAtFault(expectation, message).length === 0;
}
