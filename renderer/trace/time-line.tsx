import { type ReactNode, useEffect, useMemo, useRef } from 'react';
import type { Direction, NamedFrame } from '../../core/iso14443/frame.ts';
import { formatValue } from '../../core/units.ts';
import { placeOnAxis } from './layout.ts';

interface Props {
  frames: readonly NamedFrame[];
  /** The index of the frame in view, or the count of frames for the place after the last. */
  chosen?: number;
  /** Where the scenario failed, in the same terms. */
  failedAt?: number;
  flagged: ReadonlySet<number>;
  onChoose(index: number): void;
}

export const SENDERS: Record<Direction, string> = { pcd: 'Reader', picc: 'Card' };

const AXIS_Y = 44;
const BAR = 16;
const LANES = { pcd: { bar: AXIS_Y - BAR - 3, label: 19 }, picc: { bar: AXIS_Y + 3, label: 77 } };
const HEIGHT = 100;
const MARGIN = 6;
const TAIL = 110;
const CHARACTER_PX = 6.2;
const TIME_LABEL_PX = 58;

function shortened(text: string, room: number): string {
  const fits = Math.floor(room / CHARACTER_PX);
  return text.length <= fits ? text : `${text.slice(0, Math.max(1, fits - 1))}…`;
}

/** The reader above the axis, the card below. It is for the eye and the mouse: the table beside it holds the same. */
export function TimeLine({ frames, chosen, failedAt, flagged, onChoose }: Props): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const placed = useMemo(() => placeOnAxis(frames), [frames]);
  const last = placed.at(-1);
  const end = last ? last.x + last.width : 0;
  const chosenX = chosen === undefined ? 0 : (placed[chosen]?.x ?? end);
  useEffect(() => {
    scroller.current?.scrollTo({ left: chosenX - 0.6 * scroller.current.clientWidth });
  }, [chosenX]);

  let timeShownAt = -Infinity;
  const marks = frames.map(({ direction, name, start }, index) => {
    const { x, width, cuts } = placed[index]!;
    const next = placed[frames.findIndex((other, at) => at > index && other.direction === direction)];
    const tone =
      index === failedAt ? 'fail' : flagged.has(index) ? 'undecided' : direction === 'pcd' ? 'accent' : 'muted';
    const showsTime = x - timeShownAt >= TIME_LABEL_PX;
    if (showsTime) timeShownAt = x;
    const lane = LANES[direction];
    return (
      // biome-ignore lint/a11y/noStaticElementInteractions: the keyboard reaches the same frames in the table
      <g key={x} onClick={() => onChoose(index)} style={{ cursor: 'pointer' }}>
        <title>{`${index + 1}: ${name}`}</title>
        {showsTime && <line x1={x} x2={x} y1={AXIS_Y} y2={HEIGHT - 4} stroke="var(--rule)" />}
        {showsTime && (
          <text x={x + 3} y={HEIGHT - 5} fill="var(--muted)" fontSize={10}>
            {formatValue(start - frames[0]!.start, 's')}
          </text>
        )}
        <rect
          x={x}
          y={lane.bar}
          width={width}
          height={BAR}
          rx={2}
          fill={`var(--${tone})`}
          stroke={index === chosen ? 'var(--ink)' : 'none'}
          strokeWidth={2}
        />
        <text
          x={x + 2}
          y={lane.label}
          fill={`var(--${index === failedAt ? 'fail' : 'ink'})`}
          fontWeight={index === chosen ? 700 : 400}
        >
          {shortened(name, (next?.x ?? Infinity) - x - 4)}
        </text>
        {cuts.map((at) => (
          <path key={at} d={`M${at - 4} ${AXIS_Y + 3}l3 -6M${at + 1} ${AXIS_Y + 3}l3 -6`} stroke="var(--ink)" />
        ))}
      </g>
    );
  });

  return (
    <div className="time-line">
      <div className="lanes">
        <span>{SENDERS.pcd}</span>
        <span>{SENDERS.picc}</span>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls has to take the focus */}
      <section ref={scroller} tabIndex={0} aria-label="Time line">
        <svg
          width={end + TAIL}
          height={HEIGHT}
          viewBox={`${-MARGIN} 0 ${end + TAIL} ${HEIGHT}`}
          fontSize={11}
          aria-hidden
        >
          <line x1={-MARGIN} x2={end + TAIL} y1={AXIS_Y} y2={AXIS_Y} stroke="var(--muted)" />
          {marks}
          {failedAt === frames.length && (
            <text x={end + 16} y={AXIS_Y - 7} fill="var(--fail)" fontWeight={700}>
              ✕ Missing
            </text>
          )}
        </svg>
      </section>
    </div>
  );
}
