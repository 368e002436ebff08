import { Button, Checkbox, Group, Modal, Table, Text } from '@mantine/core';
import { IconCircleCheck } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Limit } from '../../core/judging/limit.ts';
import { boundText, limitTitle } from '../../core/judging/limit-wording.ts';
import { inWords } from '../../core/naming.ts';
import { call } from '../api/client.ts';
import { useQuery } from '../api/hooks.ts';
import { localTime } from '../parts/facts.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Empty, Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { useMay } from '../shell/session.ts';
import { usePlanChoice } from './plan-select.tsx';
import { RulingForm } from './ruling-form.tsx';

function Standing({ status, ruling }: Limit): ReactNode {
  if (!ruling)
    return status === 'confirmed' ? (
      'Read in the source'
    ) : (
      <Text span inherit fw={600} c="var(--undecided)">
        {inWords(status)}
      </Text>
    );
  return (
    <>
      {inWords(ruling.act)}
      {ruling.by && ` by ${ruling.by}`}, {localTime(ruling.at)}
      <Text size="xs" c="dimmed">
        {ruling.reference}
      </Text>
    </>
  );
}

export function Limits(): ReactNode {
  const { planId, select } = usePlanChoice();
  const { data: limits, problem, reload } = useQuery('limits.list', planId ? { planId } : undefined);
  const [all, setAll] = useState(false);
  const [edited, setEdited] = useState<Limit>();
  const disabled = !useMay('reviewer', 'administrator');
  const shown = limits?.filter(({ status, ruling }) => all || ruling || status !== 'confirmed');
  const aside = (
    <Group>
      <Checkbox
        size="xs"
        label="Also those read in the source"
        checked={all}
        onChange={({ target }) => setAll(target.checked)}
      />
      {select}
    </Group>
  );
  return (
    <Panel title="Limits" size="grow" aside={aside}>
      <Text size="sm" c="dimmed">
        A recalled limit has not been checked against the standard. An assumed one is ours, as the standard gives no
        figure. An unknown one has no value until you supply it. A campaign keeps the values that it began with.
      </Text>
      <Problem text={problem} />
      {shown?.length === 0 ? (
        <Empty icon={IconCircleCheck} title="Every limit of this plan was read in its source" />
      ) : (
        <ListTable titles={['Quantity', 'Lowest', 'Highest', 'Source', 'Standing', '(Review)']}>
          {shown?.map((limit) => (
            <Table.Tr key={limit.id}>
              <Table.Td>{limitTitle(limit)}</Table.Td>
              <Table.Td>{boundText(limit.min, limit.unit)}</Table.Td>
              <Table.Td>{boundText(limit.max, limit.unit)}</Table.Td>
              <Table.Td>
                {limit.standard}, {limit.clause}
              </Table.Td>
              <Table.Td>
                <Standing {...limit} />
              </Table.Td>
              <Table.Td ta="right">
                <Button
                  variant="default"
                  size="compact-xs"
                  disabled={disabled}
                  aria-label={`Review ${limitTitle(limit)}`}
                  onClick={() => setEdited(limit)}
                >
                  Review
                </Button>
              </Table.Td>
            </Table.Tr>
          ))}
        </ListTable>
      )}
      <Modal
        opened={edited !== undefined}
        onClose={() => setEdited(undefined)}
        title={edited && limitTitle(edited)}
        size="lg"
      >
        {edited && planId && (
          <RulingForm
            limit={edited}
            onRule={async (ruling) => {
              await call('limits.rule', { planId, limitId: edited.id, ruling });
              setEdited(undefined);
              reload();
            }}
          />
        )}
      </Modal>
    </Panel>
  );
}
