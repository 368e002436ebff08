import {
  type Icon,
  IconAlertTriangleFilled,
  IconCircleCheckFilled,
  IconCircleDashed,
  IconHelpHexagonFilled,
  IconLockFilled,
  IconMinus,
  IconSquareXFilled,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { toneOf } from '../../core/drawing/fixture-views.ts';
import { VERDICT_WORDS, type Verdict } from '../../core/judging/verdict.ts';

const ICONS: Record<Verdict, Icon> = {
  pass: IconCircleCheckFilled,
  fail: IconSquareXFilled,
  inconclusive: IconHelpHexagonFilled,
  error: IconAlertTriangleFilled,
  blocked: IconLockFilled,
  'not-run': IconCircleDashed,
  'not-applicable': IconMinus,
};

/** Word, shape and colour. It takes the size of the text around it, unless given one. */
export function VerdictLabel({ verdict, size }: { verdict: Verdict; size?: string }): ReactNode {
  const Shape = ICONS[verdict];
  return (
    <span className="verdict" style={{ color: `var(--${toneOf(verdict)})`, fontSize: size }}>
      <Shape size="1.15em" aria-hidden />
      {VERDICT_WORDS[verdict]}
    </span>
  );
}
