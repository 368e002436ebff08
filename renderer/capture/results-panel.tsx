import { Anchor, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { JudgedMeasurement } from '../../core/judging/measurement.ts';
import { severityOf } from '../../core/judging/verdict.ts';
import { MeasurementTable } from '../parts/measurement-table.tsx';
import { Notice } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { VerdictLabel } from '../parts/verdict-label.tsx';
import { hrefOf } from '../shell/route.ts';
import { type CaptureView, showAround, showEdgeNear, useCapture } from './capture-store.ts';
import { withoutFlags } from './questions.tsx';

/** These are seen best on their pause or edge, with its mask. */
const OF_AN_EDGE = /^pcd\.(t[1-4fr]|h[fr]|a|overshoot|undershoot|rebound|reversals|edgeSkew)$/;

function showWorst({ name, worst }: JudgedMeasurement): void {
  const { start, end = start } = worst ?? {};
  if (OF_AN_EDGE.test(name)) void showEdgeNear(start ?? 0);
  else if (start !== undefined && end !== undefined) showAround({ start, end });
}

export function ResultsPanel({ view: { report, record } }: { view: CaptureView }): ReactNode {
  const stored = useCapture((state) => state.stored);
  const { verdict, reason = '', problems, notes } = report;
  const severity = (measurement: JudgedMeasurement): number => severityOf(measurement.verdict ?? 'pass');
  const aside = stored ? (
    <Anchor size="sm" href={hrefOf('campaign', stored.campaignId, 'results')}>
      Verdicts of campaign {stored.campaignId}
    </Anchor>
  ) : (
    <output aria-label="Verdict of the capture">
      <VerdictLabel verdict={verdict} size="1.1rem" />
    </output>
  );
  // A test case asks for less than a whole exchange, so its own verdict says whether the record will do.
  const remarks = stored ? [] : [reason, ...problems.filter((problem) => !reason.includes(problem))].filter(Boolean);
  return (
    <Panel title="Measurements" aside={aside}>
      {remarks.length > 0 && <Notice tone={verdict === 'fail' ? 'fail' : 'undecided'}>{remarks.join(' ')}</Notice>}
      {notes.map((note) => (
        <Text key={note} size="xs" c="dimmed">
          {withoutFlags(note)}
        </Text>
      ))}
      <MeasurementTable
        measurements={report.measurements.toSorted((a, b) => severity(b) - severity(a))}
        onChoose={record && showWorst}
      />
    </Panel>
  );
}
