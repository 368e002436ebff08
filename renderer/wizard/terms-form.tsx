import { Group, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { PURPOSE_WORDS, type Terms } from '../../core/campaign/campaign.ts';
import { DECISION_RULE_WORDS } from '../../core/judging/decision.ts';

export type ChosenTerms = Pick<Terms, 'purpose' | 'decisionRule'>;

const PURPOSE_HINTS: Record<Terms['purpose'], string> = {
  'pre-compliance': 'The report says that it is not an accredited one.',
  accredited: 'Needs accounts, calibrated instruments, a recorded environment, confirmed limits and a review.',
};

export function TermsForm({ terms, onChange }: { terms: ChosenTerms; onChange(terms: ChosenTerms): void }): ReactNode {
  const field = (key: keyof ChosenTerms) => ({
    value: terms[key],
    inputWrapperOrder: ['label', 'input', 'description'] as ('label' | 'input' | 'description')[],
    onChange: ({ target }: { target: { value: string } }) => onChange({ ...terms, [key]: target.value }),
  });
  return (
    <Group grow align="start" mb="xs">
      <NativeSelect
        label="Purpose"
        description={PURPOSE_HINTS[terms.purpose]}
        data={Object.entries(PURPOSE_WORDS).map(([value, label]) => ({ value, label }))}
        {...field('purpose')}
      />
      <NativeSelect
        label="Decision rule"
        description={DECISION_RULE_WORDS[terms.decisionRule].statement}
        data={Object.entries(DECISION_RULE_WORDS).map(([value, { title }]) => ({ value, label: title }))}
        {...field('decisionRule')}
      />
    </Group>
  );
}
