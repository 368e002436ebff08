import { Checkbox, Group, NativeSelect, TextInput } from '@mantine/core';
import { IconSearch } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { VERDICT_WORDS } from '../../core/judging/verdict.ts';
import type { Search } from '../../core/records/search.ts';
import { useQuery } from '../api/hooks.ts';

export function Filters({ search, onChange }: { search: Search; onChange(search: Search): void }): ReactNode {
  const plans = useQuery('plans.list', {}).data ?? [];
  const instruments = useQuery('instruments.used', {}).data ?? [];
  const field = (key: 'query' | 'plan' | 'verdict' | 'instrument' | 'from' | 'to') => ({
    size: 'xs' as const,
    value: search[key] ?? '',
    onChange: ({ target }: { target: { value: string } }) =>
      onChange({ ...search, offset: undefined, [key]: target.value || undefined }),
  });
  const any = { value: '', label: 'Any' };
  return (
    <Group gap="xs" align="end" wrap="nowrap">
      <TextInput
        flex={1}
        label="Search"
        placeholder="Applicant, product, sample, report"
        maxLength={200}
        leftSection={<IconSearch size={14} />}
        {...field('query')}
      />
      <NativeSelect
        w={170}
        label="Plan"
        data={[any, ...plans.map(({ id, title }) => ({ value: id, label: title }))]}
        {...field('plan')}
      />
      <NativeSelect
        w={120}
        label="Verdict"
        data={[any, ...Object.entries(VERDICT_WORDS).map(([value, label]) => ({ value, label }))]}
        {...field('verdict')}
      />
      <TextInput w={130} type="date" label="From" max="9999-12-31" {...field('from')} />
      <TextInput w={130} type="date" label="To" max="9999-12-31" {...field('to')} />
      <NativeSelect
        w={190}
        label="Instrument"
        data={[any, ...instruments.map((name) => ({ value: name, label: name }))]}
        {...field('instrument')}
      />
      <Checkbox
        size="xs"
        mb={7}
        label="Since its last calibration"
        disabled={!search.instrument}
        checked={search.sinceCalibration ?? false}
        onChange={({ target }) =>
          onChange({ ...search, offset: undefined, sinceCalibration: target.checked || undefined })
        }
      />
    </Group>
  );
}
