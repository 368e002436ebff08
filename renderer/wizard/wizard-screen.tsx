import { Button, Group, Stepper, Title } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconArrowRight, IconDeviceFloppy, IconPlayerPlay } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { type BenchConfig, simulatedBench } from '../../core/bench/bench-config.ts';
import { titleAt } from '../../core/plan/form.ts';
import { counted } from '../../core/units.ts';
import { call } from '../api/client.ts';
import { save, withUpload } from '../api/files.ts';
import { useAction, useQuery } from '../api/hooks.ts';
import { BenchForm } from '../bench/bench-form.tsx';
import { ChooseFile } from '../parts/choose-file.tsx';
import { Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { SchemaForm } from '../parts/schema-form.tsx';
import { startCampaign } from '../run/run-store.ts';
import { useDroppedFiles } from '../shell/dropped-files.ts';
import { Consequences } from './consequences.tsx';
import { type Draft, draftFor, fileNameOf, type PlanInfo } from './draft.ts';
import { PlanAndApplicant } from './plan-and-applicant.tsx';
import { type ChosenTerms, TermsForm } from './terms-form.tsx';

const STEPS = [
  { title: 'Product', fields: ['applicant', 'product', 'samples'] },
  { title: 'Declarations', fields: ['declarations'] },
  { title: 'Bench', fields: [] },
];

const stepOf = (path: string): number => (path.startsWith('declarations') ? 1 : 0);

function Wizard({ plans, lastDraft }: { plans: [PlanInfo, ...PlanInfo[]]; lastDraft?: Draft }): ReactNode {
  const planOf = (id: string | undefined): PlanInfo => plans.find((each) => each.id === id) ?? plans[0];
  const [ics, setIcs] = useState(() => draftFor(planOf(lastDraft?.plan), lastDraft));
  const [step, setStep] = useState(0);
  const [checked, setChecked] = useState<ReadonlySet<number>>(new Set());
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const [chosenBench, setBench] = useState<BenchConfig>();
  const [terms, setTerms] = useState<ChosenTerms>({ purpose: 'pre-compliance', decisionRule: 'simple' });
  const action = useAction();

  const plan = planOf(ics.plan);
  const bench = chosenBench ?? simulatedBench(plan.roles);
  const caseIds = plan.cases.map(({ id }) => id).filter((id) => !leftOut.includes(id));
  const [settled] = useDebouncedValue(JSON.stringify({ ics, caseIds }), 120);
  const preview = useQuery('ics.preview', JSON.parse(settled));
  const problems = preview.data?.problems ?? [];
  const missing = problems.flatMap(({ path }) => (stepOf(path) === 1 && titleAt(plan.form, path)) || []);
  const own = problems.filter(({ path }) => stepOf(path) === step);

  function edit(changed: Draft): void {
    if (changed.plan !== ics.plan) {
      setLeftOut([]);
      setBench(undefined);
    }
    setIcs(changed);
    call('ics.keepDraft', { ics: changed }).catch(() => undefined);
  }

  function load([file]: File[]): void {
    if (!file) return;
    void action.run(async () => {
      const loaded = await withUpload(file, (fileId) => call('ics.read', { fileId }));
      edit(draftFor(planOf(loaded.plan), loaded));
      setChecked(new Set([0, 1]));
    });
  }
  useDroppedFiles('new', load);

  /** Stops at the first earlier step that has a mistake. */
  function advanceTo(target: number): void {
    void action.run(async () => {
      const faulty = (await call('ics.preview', { ics })).problems.map(({ path }) => stepOf(path));
      const stop = Math.min(...faulty);
      if (stop < target) setChecked(new Set([...checked, stop]));
      if (Math.min(stop, target) < STEPS.length) setStep(Math.min(stop, target));
      else await startCampaign({ ics, bench, caseIds, ...terms });
    });
  }

  const isLast = step === STEPS.length - 1;
  const { title, fields } = STEPS[step] ?? { title: '', fields: [] };
  return (
    <>
      <Group wrap="nowrap">
        <Title order={1} className="nowrap">
          New campaign
        </Title>
        <Stepper active={step} onStepClick={advanceTo} size="xs" w={440} ml="lg">
          {STEPS.map((each) => (
            <Stepper.Step key={each.title} label={each.title} />
          ))}
        </Stepper>
        <Group gap="xs" ml="auto" wrap="nowrap">
          <Button variant="subtle" onClick={() => edit(plan.example)}>
            Fill in an example
          </Button>
          <ChooseFile accept=".json" onFiles={load}>
            Load ICS
          </ChooseFile>
          <Button
            variant="default"
            leftSection={<IconDeviceFloppy size={16} />}
            onClick={() => save(fileNameOf(ics), `${JSON.stringify(ics, null, 2)}\n`)}
          >
            Save ICS
          </Button>
        </Group>
      </Group>
      <Columns widths="minmax(0, 3fr) minmax(400px, 2fr)">
        <div className="column">
          <Panel key={step} title={title} size="grow" untitled>
            {step === 0 && <PlanAndApplicant plans={plans} plan={plan} ics={ics} onChange={edit} />}
            {isLast && <TermsForm terms={terms} onChange={setTerms} />}
            {isLast ? (
              <BenchForm plan={plan} ics={ics} caseIds={caseIds} bench={bench} onChange={setBench} />
            ) : (
              <SchemaForm
                form={plan.form}
                only={fields}
                value={ics}
                onChange={(changed) => edit(changed as Draft)}
                problems={problems}
                showAllProblems={checked.has(step)}
              />
            )}
          </Panel>
          <Problem text={action.problem ?? preview.problem ?? problems.find(({ path }) => !path)?.message} />
          {checked.has(step) && own.length > 0 && (
            <Problem text={`${counted(own.length, 'entry needs', 'entries need')} correcting on this page.`} />
          )}
          <Group justify="space-between">
            <Button variant="default" disabled={step === 0} onClick={() => setStep(step - 1)}>
              Back
            </Button>
            <Button
              loading={isLast && action.busy}
              rightSection={isLast ? <IconPlayerPlay size={16} /> : <IconArrowRight size={16} />}
              onClick={() => advanceTo(step + 1)}
            >
              {isLast ? 'Start the campaign' : 'Next'}
            </Button>
          </Group>
        </div>
        <Consequences
          plan={plan}
          outline={preview.data?.outline}
          missing={[...new Set(missing)]}
          leftOut={leftOut}
          onLeftOut={setLeftOut}
        />
      </Columns>
    </>
  );
}

export function WizardScreen(): ReactNode {
  const plans = useQuery('plans.list', {});
  const lastDraft = useQuery('ics.lastDraft', {});
  const [first, ...others] = plans.data ?? [];
  if (!first || lastDraft.loading) return <Problem text={plans.problem} />;
  return <Wizard plans={[first, ...others]} lastDraft={lastDraft.data} />;
}
