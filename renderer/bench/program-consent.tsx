import { Button, Code, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { type BenchConfig, programsOf } from '../../core/bench/bench-config.ts';
import { call } from '../api/client.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { Notice, Problem } from '../parts/notices.tsx';

/** Shows the command lines that the bench would start, until they have been allowed. */
export function ProgramConsent({ bench }: { bench: BenchConfig }): ReactNode {
  const { data: programs = [], reload } = useQuery(
    'benches.programs',
    programsOf(bench).length > 0 ? { bench } : undefined,
  );
  const action = useAction();
  if (programs.length === 0) return null;
  return (
    <>
      <Notice tone="undecided">
        <Group gap="xs">
          This bench starts a program on your computer. Allow it only if you trust it:
          {programs.map((program) => (
            <Code key={program} style={{ overflowWrap: 'anywhere' }}>
              {program}
            </Code>
          ))}
          <Button
            size="compact-sm"
            variant="default"
            onClick={() => action.run(() => call('benches.allowPrograms', { bench }).then(reload))}
          >
            Allow until cardbench closes
          </Button>
        </Group>
      </Notice>
      <Problem text={action.problem} />
    </>
  );
}
