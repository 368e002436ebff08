import { Text } from '@mantine/core';
import { type ReactNode, useMemo, useState } from 'react';
import type { ContactTrace } from '../../core/evidence.ts';
import { spacedHex } from '../../core/hex.ts';
import { follow } from '../../core/iso7816/rules.ts';
import { END_WORDS, type FrameInWords, framesInWords } from '../../core/iso7816/wording.ts';
import type { Deviation } from '../../core/judging/measurement.ts';
import { formatValue } from '../../core/units.ts';
import { DeviationFacts, FrameTable } from './frame-table.tsx';

const SHOWN_BYTES = 24;

export function ContactFrameContents({ frame, whole }: { frame: FrameInWords; whole: boolean }): ReactNode {
  const { hex, explanation, findings } = frame;
  const isCut = !whole && hex.length > 2 * SHOWN_BYTES;
  return (
    <>
      <div className="hex">{isCut ? `${spacedHex(hex.slice(0, 2 * SHOWN_BYTES))} …` : spacedHex(hex)}</div>
      <Text size="xs" c="dimmed">
        {explanation}
      </Text>
      {findings.map((finding) => (
        <Text key={finding} size="xs" c="var(--undecided)">
          {finding}
        </Text>
      ))}
    </>
  );
}

/** What passed on the contacts, decoded, with expected against received where a scenario failed. */
export function ContactTraceView({ trace, deviation }: { trace: ContactTrace; deviation?: Deviation }): ReactNode {
  const frames = useMemo(() => framesInWords(follow(trace.frames)), [trace]);
  const [chosen, setChosen] = useState(deviation?.frame);
  const rows = frames.map((frame, index) => ({
    gap: index > 0 && trace.resolution !== undefined ? formatValue(frame.start - frames[index - 1]!.end, 's') : '',
    sender: END_WORDS[frame.from],
    name: frame.name,
    isFlagged: frame.findings.length > 0,
    contents: <ContactFrameContents frame={frame} whole={index === chosen} />,
  }));
  return (
    <>
      {deviation && <DeviationFacts deviation={deviation} />}
      <FrameTable rows={rows} deviation={deviation} chosen={chosen} onChoose={setChosen} />
    </>
  );
}
