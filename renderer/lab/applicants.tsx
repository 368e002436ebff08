import { Button, Modal, Table } from '@mantine/core';
import { IconBuilding, IconPlus } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { applicantSchema } from '../../core/plan/ics.ts';
import { call } from '../api/client.ts';
import { useQuery } from '../api/hooks.ts';
import { RecordForm } from '../parts/action-form.tsx';
import { ListTable } from '../parts/list-table.tsx';
import { Empty, Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';

export function Applicants(): ReactNode {
  const { data: applicants, problem, reload } = useQuery('applicants.list', {});
  const [edited, setEdited] = useState<object>();
  function close(): void {
    setEdited(undefined);
    reload();
  }
  return (
    <Panel
      title="Applicants"
      size="grow"
      aside={
        <Button size="xs" leftSection={<IconPlus size={14} />} onClick={() => setEdited({})}>
          Add an applicant
        </Button>
      }
    >
      <Problem text={problem} />
      {applicants?.length === 0 ? (
        <Empty
          icon={IconBuilding}
          title="There are no applicants yet"
          text="Each campaign adds its applicant here, and the wizard offers them."
        />
      ) : (
        <ListTable titles={['Company', 'Address', 'Contact', '(Edit)']}>
          {applicants?.map((applicant) => (
            <Table.Tr key={applicant.name}>
              <Table.Td>{applicant.name}</Table.Td>
              <Table.Td>{applicant.address.split(/\s*\n\s*/).join(', ')}</Table.Td>
              <Table.Td>{applicant.contact}</Table.Td>
              <Table.Td ta="right">
                <Button
                  variant="default"
                  size="compact-xs"
                  aria-label={`Edit ${applicant.name}`}
                  onClick={() => setEdited(applicant)}
                >
                  Edit
                </Button>
              </Table.Td>
            </Table.Tr>
          ))}
        </ListTable>
      )}
      <Modal opened={edited !== undefined} onClose={close} title="Applicant">
        {edited && (
          <RecordForm
            schema={applicantSchema}
            initial={edited}
            singleColumn
            label="Save"
            onSave={(applicant) => call('applicants.set', applicant).then(close)}
          />
        )}
      </Modal>
    </Panel>
  );
}
