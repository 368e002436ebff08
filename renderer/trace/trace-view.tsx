import { Table, Text, UnstyledButton } from '@mantine/core';
import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { Trace } from '../../core/evidence.ts';
import { spacedHex } from '../../core/hex.ts';
import type { NamedFrame } from '../../core/iso14443/frame.ts';
import { nameFrames } from '../../core/iso14443/naming.ts';
import { checkRules, describeFinding } from '../../core/iso14443/rules/check.ts';
import type { RuleFinding } from '../../core/iso14443/rules/rule.ts';
import type { Deviation } from '../../core/judging/measurement.ts';
import { formatValue } from '../../core/units.ts';
import { Facts } from '../parts/facts.tsx';
import { Notice } from '../parts/notices.tsx';
import { SENDERS, TimeLine } from './time-line.tsx';
import './trace.css';

interface Props {
  trace: Trace;
  deviation?: Deviation;
}

const SHOWN_BYTES = 24;

export function FrameContents({
  frame,
  findings,
  whole,
}: {
  frame: NamedFrame;
  findings: readonly RuleFinding[];
  whole: boolean;
}): ReactNode {
  const { hex, type, bitRate, explanation, collisionAt } = frame;
  const isCut = !whole && hex.length > 2 * SHOWN_BYTES;
  const details = [
    explanation,
    collisionAt !== undefined && `collision at bit ${collisionAt + 1}`,
    bitRate !== 106 && `Type ${type}, ${bitRate} kbit/s`,
  ];
  return (
    <>
      <div className="hex">{isCut ? `${spacedHex(hex.slice(0, 2 * SHOWN_BYTES))} …` : spacedHex(hex)}</div>
      <Text size="xs" c="dimmed">
        {details.filter(Boolean).join(' · ')}
      </Text>
      {findings.map((finding) => (
        <Text key={finding.expected} size="xs" c="var(--undecided)">
          {finding.kind === 'damaged' ? `Not intact: ${finding.received}.` : describeFinding(finding)}
        </Text>
      ))}
    </>
  );
}

/** Both directions on a time line and in a table, decoded, with expected against received where a scenario failed. */
export function TraceView({ trace, deviation }: Props): ReactNode {
  const frames = useMemo(() => nameFrames(trace.frames), [trace]);
  const findings = useMemo(() => Map.groupBy(checkRules(frames), ({ frame }) => frame), [frames]);
  const [chosen, setChosen] = useState(deviation?.frame);
  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const row = chosen === undefined ? undefined : scroller.current?.querySelectorAll('tbody > tr')[chosen];
    if (!(row instanceof HTMLElement) || !scroller.current) return;
    // Only the table scrolls, so that the verdict above it stays in view.
    const { scrollTop, clientHeight } = scroller.current;
    const bottom = row.offsetTop + row.offsetHeight;
    if (row.offsetTop < scrollTop || bottom > scrollTop + clientHeight)
      scroller.current.scrollTop = bottom - clientHeight + 24;
  }, [chosen]);

  const hasTimes = trace.sniffed !== 'unreliable';
  const gapBefore = (index: number): string =>
    hasTimes && index > 0 ? formatValue(frames[index]!.start - frames[index - 1]!.end, 's') : '';
  return (
    <>
      {deviation && (
        <section className="deviation" aria-label="Expected against received">
          <b>{deviation.title}</b>
          <Facts
            rows={[
              ['Expected', deviation.expected],
              ['Received', deviation.received],
            ]}
          />
        </section>
      )}
      {frames.length === 0 && <Notice tone="undecided">Nothing was on the air.</Notice>}
      {hasTimes && frames.length > 0 && (
        <TimeLine
          frames={frames}
          chosen={chosen}
          failedAt={deviation?.frame}
          flagged={new Set(findings.keys())}
          onChoose={setChosen}
        />
      )}
      <div ref={scroller} className="frames" hidden={frames.length === 0}>
        <Table fz={13} verticalSpacing={2} horizontalSpacing={6} stickyHeader aria-label="Frames">
          <Table.Thead>
            <Table.Tr>
              {['No.', 'Gap', 'From', 'Frame', 'Contents'].map((title) => (
                <Table.Th key={title} className="nowrap">
                  {title}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {[...frames.entries()].map(([index, frame]) => (
              <Table.Tr
                key={index}
                className="choice"
                aria-current={index === chosen}
                data-failed={index === deviation?.frame}
                onClick={() => setChosen(index)}
              >
                <Table.Td c="dimmed" className="nowrap">
                  {index === deviation?.frame ? `✕ ${index + 1}` : index + 1}
                </Table.Td>
                <Table.Td c="dimmed" className="nowrap">
                  {gapBefore(index)}
                </Table.Td>
                <Table.Td className="nowrap">{SENDERS[frame.direction]}</Table.Td>
                <Table.Td>
                  <UnstyledButton
                    fz="inherit"
                    fw={500}
                    tabIndex={index === (chosen ?? 0) || findings.has(index) ? 0 : -1}
                  >
                    {frame.name}
                  </UnstyledButton>
                </Table.Td>
                <Table.Td>
                  <FrameContents frame={frame} findings={findings.get(index) ?? []} whole={index === chosen} />
                </Table.Td>
              </Table.Tr>
            ))}
            {deviation?.frame === frames.length && (
              <Table.Tr data-failed>
                <Table.Td>✕</Table.Td>
                <Table.Td colSpan={4}>Missing: {deviation.expected}</Table.Td>
              </Table.Tr>
            )}
          </Table.Tbody>
        </Table>
      </div>
    </>
  );
}
