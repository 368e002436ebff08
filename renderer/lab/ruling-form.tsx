import { Group, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Bound, Limit } from '../../core/judging/limit.ts';
import { referenceText } from '../../core/judging/limit-wording.ts';
import type { LimitRuling } from '../../core/records/lab-limits.ts';
import { displayScale, parseTypedNumber } from '../../core/units.ts';
import { ActionForm } from '../parts/action-form.tsx';

const SIDES = { min: 'Lowest', max: 'Highest' } as const;
type Side = keyof typeof SIDES;

/** A size that suits a limit which has no value yet. */
const USUAL: Partial<Record<Limit['unit'], number>> = { s: 1e-6, Hz: 1e6, A: 1e-3 };

const fixedPartOf = (bound: Bound | undefined): number | undefined =>
  typeof bound === 'object' ? (bound.plus ?? 0) : bound;
const shown = (value: number | undefined): string => (value === undefined ? '' : String(Number(value.toPrecision(7))));

export function RulingForm({ limit, onRule }: { limit: Limit; onRule(ruling: LimitRuling): Promise<void> }): ReactNode {
  const size = Math.max(...[limit.min, limit.max].map((bound) => Math.abs(fixedPartOf(bound) ?? 0)));
  const { factor, symbol } = displayScale(limit.unit, size || (USUAL[limit.unit] ?? 1));
  // Only what was typed is parsed, so that a bound left alone is confirmed to its last digit.
  const [typed, setTyped] = useState<Record<string, string>>({});
  const [reference, setReference] = useState('');

  function boundOf(side: Side): Bound | undefined {
    const bound = limit[side];
    const [text, times] = [typed[side], typed[`${side} times`]];
    const fixed =
      text === undefined ? fixedPartOf(bound) : text.trim() ? parseTypedNumber(text, symbol) / factor : undefined;
    return typeof bound === 'object'
      ? { ...bound, plus: fixed, times: times === undefined ? bound.times : parseTypedNumber(times) }
      : fixed;
  }
  const input = (key: string, label: string, value: number | undefined, unit = ''): ReactNode => (
    <TextInput
      w={170}
      label={label}
      rightSection={
        <Text size="xs" c="dimmed">
          {unit}
        </Text>
      }
      rightSectionWidth={56}
      value={typed[key] ?? shown(value)}
      onChange={({ target }) => setTyped({ ...typed, [key]: target.value })}
    />
  );

  return (
    <ActionForm
      label="Confirm these values"
      onSubmit={() => onRule({ min: boundOf('min'), max: boundOf('max'), reference })}
    >
      <Text size="sm">
        Check against your copy of {limit.standard}, {limit.clause}. Leave a bound empty if there is none.
      </Text>
      {(Object.keys(SIDES) as Side[]).map((side) => {
        const bound = limit[side];
        const fixed = fixedPartOf(bound);
        return (
          <Group key={side} align="end" gap="xs">
            {typeof bound === 'object' && (
              <>
                {input(`${side} times`, `${SIDES[side]}: factor`, bound.times ?? 1)}
                <Text size="sm" mb={8}>
                  × {referenceText(bound.of)} +
                </Text>
              </>
            )}
            {input(
              side,
              typeof bound === 'object' ? `${SIDES[side]}: offset` : SIDES[side],
              fixed && fixed * factor,
              symbol,
            )}
            {typeof bound === 'object' && bound.scaledBy && (
              <Text size="sm" mb={8}>
                all × {referenceText(bound.scaledBy)}
              </Text>
            )}
          </Group>
        );
      })}
      <TextInput
        required
        data-autofocus
        label="Checked against"
        description="Document, edition and table, or the laboratory’s own procedure"
        value={reference}
        onChange={({ target }) => setReference(target.value)}
      />
    </ActionForm>
  );
}
