import { NativeSelect, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Attempt } from '../../core/campaign/campaign.ts';
import { ORIGIN_WORDS } from '../../core/evidence.ts';
import { counted } from '../../core/units.ts';
import { ContactTraceView } from './contact-trace-view.tsx';
import { TraceView } from './trace-view.tsx';

/** One of an attempt's traces at a time, starting with the first that failed. */
export function AttemptTraces({ evidence, measurements }: Pick<Attempt, 'evidence' | 'measurements'>): ReactNode {
  const [picked, setPicked] = useState<string>();
  const deviations = measurements.flatMap(({ use, deviations = [] }) =>
    deviations.map((deviation) => ({ ...deviation, decides: use === 'result' })),
  );
  const traces = Object.entries(evidence).flatMap(([name, trace]) =>
    trace.kind === 'trace' || trace.kind === 'contact-trace'
      ? { name, trace, deviation: deviations.find((each) => each.trace === name) }
      : [],
  );
  const shown =
    traces.find(({ name }) => name === picked) ?? traces.find(({ deviation }) => deviation?.decides) ?? traces[0];
  if (!shown) return null;

  const options = traces.map(({ name, trace, deviation }) => ({
    value: name,
    label: `${trace.title ?? name}${deviation ? (deviation.decides ? ': failed' : ': deviates (informative)') : ''}`,
  }));
  const { frames, origin, fileName } = shown.trace;
  return (
    <>
      <NativeSelect
        size="xs"
        label={traces.length > 1 ? `Trace (${traces.length})` : 'Trace'}
        value={shown.name}
        data={options}
        onChange={({ target }) => setPicked(target.value)}
      />
      {shown.trace.kind === 'trace' ? (
        <TraceView key={shown.name} trace={shown.trace} deviation={shown.deviation} />
      ) : (
        <ContactTraceView key={shown.name} trace={shown.trace} deviation={shown.deviation} />
      )}
      <Text size="xs" c="dimmed">
        {counted(frames.length, 'frame')} · {[ORIGIN_WORDS[origin], fileName].filter(Boolean).join(': ')}
      </Text>
    </>
  );
}
