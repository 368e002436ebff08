import { Text } from '@mantine/core';
import { type ReactNode, useMemo, useState } from 'react';
import type { Trace } from '../../core/evidence.ts';
import { spacedHex } from '../../core/hex.ts';
import type { NamedFrame } from '../../core/iso14443/frame.ts';
import { nameFrames } from '../../core/iso14443/naming.ts';
import { checkRules, describeFinding } from '../../core/iso14443/rules/check.ts';
import type { RuleFinding } from '../../core/iso14443/rules/rule.ts';
import type { Deviation } from '../../core/judging/measurement.ts';
import { formatValue } from '../../core/units.ts';
import { Notice } from '../parts/notices.tsx';
import { DeviationFacts, FrameTable } from './frame-table.tsx';
import { SENDERS, TimeLine } from './time-line.tsx';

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
  const hasTimes = trace.sniffed !== 'unreliable';
  const gapBefore = (index: number): string =>
    hasTimes && index > 0 ? formatValue(frames[index]!.start - frames[index - 1]!.end, 's') : '';
  const rows = frames.map((frame, index) => ({
    gap: gapBefore(index),
    sender: SENDERS[frame.direction],
    name: frame.name,
    isFlagged: findings.has(index),
    contents: <FrameContents frame={frame} findings={findings.get(index) ?? []} whole={index === chosen} />,
  }));
  return (
    <>
      {deviation && <DeviationFacts deviation={deviation} />}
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
      <FrameTable rows={rows} deviation={deviation} chosen={chosen} onChoose={setChosen} />
    </>
  );
}
