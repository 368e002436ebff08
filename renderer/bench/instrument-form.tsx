import { Autocomplete, Button, Group, NativeSelect, SimpleGrid, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { type BenchConfig, equipmentRecord, type InstrumentConfig } from '../../core/bench/bench-config.ts';
import { ROLE_WORDS } from '../../core/bench/roles.ts';
import { InputError } from '../../core/errors.ts';
import { draftOf, formOf } from '../../core/plan/form.ts';
import { problemsOf } from '../../core/schema.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { SchemaForm } from '../parts/schema-form.tsx';
import { type DriverInfo, unusedName, withInstrument } from './edits.ts';

const RECORD_FORM = formOf(equipmentRecord);

interface AddressProps {
  driver: DriverInfo;
  value: string;
  onChange(address: string): void;
}

function AddressField({ driver, value, onChange }: AddressProps): ReactNode {
  const [found, setFound] = useState<string[]>();
  const action = useAction();
  const { label, example, canBeFound } = driver.address;
  async function find(): Promise<void> {
    const addresses = await call('benches.findAddresses', { driver: driver.id });
    setFound(addresses);
    if (addresses.length === 0) throw new InputError('Nothing is plugged in.');
    onChange(value || addresses[0]!);
  }
  return (
    <Group align="start" gap="xs" wrap="nowrap">
      <Autocomplete
        required
        data-autofocus
        flex={1}
        label={label}
        placeholder={example}
        data={found}
        filter={({ options }) => options}
        value={value}
        onChange={onChange}
        error={action.problem}
      />
      {canBeFound && (
        <Button mt={25} variant="default" loading={action.busy} onClick={() => action.run(find)}>
          Find
        </Button>
      )}
    </Group>
  );
}

interface Props {
  bench: BenchConfig;
  driver: DriverInfo;
  /** Absent for a new instrument. */
  name?: string;
  onSave(bench: BenchConfig): Promise<void>;
}

export function InstrumentForm({ bench, driver, name: oldName, onSave }: Props): ReactNode {
  const others = Object.entries(bench.instruments ?? {}).filter(([each]) => each !== oldName);
  const {
    address: oldAddress = '',
    settings: oldSettings,
    uses: oldUses = {},
    simulated,
    driver: _,
    ...oldRecord
  }: Partial<InstrumentConfig> = bench.instruments?.[oldName ?? ''] ?? {};
  const [name, setName] = useState(
    oldName ??
      unusedName(
        driver.title,
        others.map(([each]) => each),
      ),
  );
  const [address, setAddress] = useState(oldAddress);
  const [settings, setSettings] = useState(draftOf(driver.form, oldSettings) as Record<string, unknown>);
  const [uses, setUses] = useState(oldUses);
  const [record, setRecord] = useState<object>(oldRecord);
  const parsed = equipmentRecord.safeParse(record);

  function submit(): Promise<void> {
    if (!parsed.success) throw new InputError('Correct the marked entries first.');
    if (others.some(([each]) => each === name.trim())) throw new InputError('Another instrument has that name.');
    const parts = Object.fromEntries(Object.entries(uses).filter(([, other]) => other));
    const config = { driver: driver.id, address, settings, uses: parts, simulated, ...parsed.data };
    // An adapter may play anything, so its roles are chosen by hand.
    const role = oldName || driver.id === 'adapter' ? undefined : driver.roles[0];
    return onSave(withInstrument(bench, name.trim(), config, { name: oldName, role }));
  }

  return (
    <ActionForm label={oldName ? 'Save' : 'Add to the bench'} onSubmit={submit}>
      <Text size="sm" c="dimmed">
        {driver.models} {driver.cannot}
      </Text>
      <SimpleGrid cols={2} spacing="xl">
        <Stack gap="sm">
          <AddressField driver={driver} value={address} onChange={setAddress} />
          <div className="form-grid">
            <TextInput
              required
              label="Name on this bench"
              value={name}
              onChange={({ target }) => setName(target.value)}
            />
            {Object.entries(driver.uses).map(([part, use]) => (
              <NativeSelect
                key={part}
                label={`${use.title}, as ${ROLE_WORDS[use.forRole].toLowerCase()}`}
                data={[
                  { value: '', label: 'None' },
                  ...others.filter(([, each]) => each.driver === use.driver).map(([each]) => each),
                ]}
                value={uses[part] ?? ''}
                onChange={({ target }) => setUses({ ...uses, [part]: target.value })}
              />
            ))}
          </div>
          <SchemaForm
            form={RECORD_FORM}
            value={record}
            onChange={setRecord}
            problems={parsed.error ? problemsOf(parsed.error) : []}
          />
        </Stack>
        <div>
          <SchemaForm form={driver.form} value={settings} onChange={setSettings} problems={[]} />
        </div>
      </SimpleGrid>
    </ActionForm>
  );
}
