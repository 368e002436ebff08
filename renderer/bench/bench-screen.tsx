import { Button, Group, Modal, NativeSelect, Title } from '@mantine/core';
import { IconDeviceFloppy, IconPlug, IconPlus } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { z } from 'zod';
import { type BenchConfig, manualBench, simulatedBench } from '../../core/bench/bench-config.ts';
import { line } from '../../core/schema.ts';
import { call } from '../api/client.ts';
import { save, withUpload } from '../api/files.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { usePlanChoice } from '../lab/plan-select.tsx';
import { RecordForm } from '../parts/action-form.tsx';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Empty, Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { useDroppedFiles } from '../shell/dropped-files.ts';
import { go, useRoute } from '../shell/route.ts';
import { AskFirst } from './ask-first.tsx';
import { Coverage } from './coverage.tsx';
import { type Catalogue, unusedName } from './edits.ts';
import { InstrumentsPanel, type Tests } from './instruments-panel.tsx';
import { RolesPanel } from './roles-panel.tsx';

const nameSchema = z.object({ name: line().meta({ title: 'Name of the bench' }) });

interface EditorProps {
  bench: BenchConfig;
  catalogue: Catalogue;
  onChange(bench: BenchConfig): Promise<void>;
}

function Editor({ bench, catalogue, onChange }: EditorProps): ReactNode {
  const { planId, select } = usePlanChoice();
  const plan = useQuery('plans.list', {}).data?.find(({ id }) => id === planId);
  const [tests, setTests] = useState<Tests>({});
  return (
    <Columns widths="minmax(0, 3fr) minmax(400px, 2fr)">
      <div className="column">
        <InstrumentsPanel
          bench={bench}
          drivers={catalogue.drivers}
          tests={tests}
          onTests={setTests}
          onChange={onChange}
        />
        <RolesPanel bench={bench} roles={plan?.roles ?? []} {...catalogue} onChange={onChange} />
      </div>
      <Panel title="Cases">
        {select}
        {planId && <Coverage bench={bench} planId={planId} tests={tests} />}
      </Panel>
    </Columns>
  );
}

/** At #/bench/NAME. Each change is kept at once. */
export function BenchScreen(): ReactNode {
  const { data: benches, problem, reload } = useQuery('benches.list', {});
  const catalogue = useQuery('benches.drivers', {}).data;
  const wanted = useRoute(({ parts }) => parts[1]);
  const [naming, setNaming] = useState<'new' | 'rename'>();
  const action = useAction();
  const bench = benches?.find(({ name }) => name === wanted) ?? benches?.[0];

  async function keep(changed: BenchConfig, replaces?: string): Promise<void> {
    await call('benches.keep', { bench: changed, replaces });
    reload();
    go('bench', changed.name);
  }

  function load([file]: File[]): void {
    if (!file) return;
    void action.run(async () => {
      const loaded = await withUpload(file, (fileId) => call('benches.read', { fileId }));
      const taken = [manualBench([]), simulatedBench([]), ...(benches ?? [])].map(({ name }) => name);
      await keep({ ...loaded, name: unusedName(loaded.name, taken) });
    });
  }
  useDroppedFiles('bench', load);

  async function name(chosen: { name: string }): Promise<void> {
    if (naming === 'rename' && bench) await keep({ ...bench, ...chosen }, bench.name);
    else await keep({ ...manualBench(catalogue?.operatorRoles ?? []), ...chosen });
    setNaming(undefined);
  }

  if (!benches || !catalogue) return <Problem text={problem} />;
  return (
    <>
      <Group wrap="nowrap" gap="xs">
        <Title order={1} mr="md">
          Bench
        </Title>
        {bench && (
          <>
            <NativeSelect
              aria-label="Bench"
              w={260}
              data={benches.map((each) => each.name)}
              value={bench.name}
              onChange={({ target }) => go('bench', target.value)}
            />
            <Button variant="subtle" onClick={() => setNaming('rename')}>
              Rename
            </Button>
            <AskFirst
              question="Delete this bench. Campaigns keep their own copy."
              onConfirm={() => action.run(() => call('benches.forget', { name: bench.name }).then(reload))}
            >
              <Button variant="subtle">Delete</Button>
            </AskFirst>
          </>
        )}
        <Button
          ml="auto"
          variant={bench ? 'default' : 'filled'}
          leftSection={<IconPlus size={16} />}
          onClick={() => setNaming('new')}
        >
          New bench
        </Button>
        <ChooseFile accept=".json" onFiles={load}>
          Load bench file
        </ChooseFile>
        <Button
          variant="default"
          disabled={!bench}
          leftSection={<IconDeviceFloppy size={16} />}
          onClick={() => save(`${bench?.name}.bench.json`, `${JSON.stringify(bench, null, 2)}\n`)}
        >
          Save bench file
        </Button>
      </Group>
      <Problem text={action.problem} />
      {bench ? (
        <Editor
          key={bench.name}
          bench={bench}
          catalogue={catalogue}
          onChange={(changed) => keep(changed, bench.name)}
        />
      ) : (
        <Panel title="No bench" size="grow" untitled>
          <Empty
            icon={IconPlug}
            title="No bench has been set up"
            text="Make one, add your instruments by their addresses, and see which cases it can run. To try it without equipment, load the file that “cardbench simulate --bench-out” writes."
          />
        </Panel>
      )}
      {naming && (
        <Modal
          opened
          title={naming === 'new' ? 'New bench' : 'Rename the bench'}
          closeButtonProps={{ 'aria-label': 'Close' }}
          onClose={() => setNaming(undefined)}
        >
          <RecordForm
            singleColumn
            schema={nameSchema}
            initial={naming === 'rename' ? { name: bench?.name } : {}}
            label="Save"
            onSave={name}
          />
        </Modal>
      )}
    </>
  );
}
