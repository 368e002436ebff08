import { Anchor, Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { JudgedMeasurement, MeasurementUse } from '../../core/judging/measurement.ts';
import { VERDICT_WORDS } from '../../core/judging/verdict.ts';
import { measurementText } from '../../core/judging/wording.ts';
import { VerdictLabel } from './verdict-label.tsx';

const USES: MeasurementUse[] = ['result', 'information', 'condition'];

/** A number stays on one line with its unit. */
const unbroken = (limit: string): string => limit.replace(/(?<=[\d≥≤<>]) (?!to )/g, '\u00a0');

function Outcome({ use, verdict, conditional }: JudgedMeasurement): ReactNode {
  if (use === 'result' && conditional)
    return (
      <Text span inherit fw={600} c="var(--undecided)">
        Conditional {conditional}
      </Text>
    );
  if (use === 'result') return <VerdictLabel verdict={verdict ?? 'inconclusive'} />;
  if (use === 'condition' && verdict !== 'pass')
    return (
      <Text span inherit fw={600} c="var(--undecided)">
        Not met
      </Text>
    );
  const informative = verdict ? `Informative: ${VERDICT_WORDS[verdict].toLowerCase()}` : 'Informative';
  return (
    <Text span inherit c="dimmed">
      {use === 'condition' ? 'Met' : informative}
    </Text>
  );
}

interface Props {
  measurements: readonly JudgedMeasurement[];
  onChoose?(measurement: JudgedMeasurement): void;
}

/** The worst instance of each measurement, results first. */
export function MeasurementTable({ measurements, onChoose }: Props): ReactNode {
  if (measurements.length === 0) return null;
  const rows = measurements
    .map((measurement, key) => ({ key, measurement, ...measurementText(measurement) }))
    .sort((a, b) => USES.indexOf(a.measurement.use) - USES.indexOf(b.measurement.use));
  const flags = [...new Set(rows.flatMap(({ flag }) => flag ?? []))];
  const starsOf = (flag: string): string => '*'.repeat(flags.indexOf(flag) + 1);
  return (
    <div>
      <Table verticalSpacing={3} horizontalSpacing={6} fz={13}>
        <Table.Thead>
          <Table.Tr>
            {['Quantity', 'Value', 'Limit', 'Margin', 'Verdict'].map((title) => (
              <Table.Th key={title}>{title}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map(({ key, measurement, value, uncertainty, limit, margin, flag }) => (
            <Table.Tr key={key}>
              <Table.Td>
                {onChoose ? (
                  <Anchor component="button" inherit ta="left" onClick={() => onChoose(measurement)}>
                    {measurement.label}
                  </Anchor>
                ) : (
                  measurement.label
                )}
              </Table.Td>
              <Table.Td className="nowrap">
                {value}
                {uncertainty && (
                  <Text size="xs" c="dimmed">
                    {uncertainty}
                  </Text>
                )}
              </Table.Td>
              <Table.Td title={measurement.limit?.source}>
                {unbroken(limit)}
                {flag && starsOf(flag)}
              </Table.Td>
              <Table.Td className="nowrap">{margin}</Table.Td>
              <Table.Td title={measurement.reason}>
                <Outcome {...measurement} />
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
      {flags.map((flag) => (
        <Text key={flag} size="xs" c="var(--undecided)">
          {starsOf(flag)} This limit is {flag}.
        </Text>
      ))}
    </div>
  );
}
