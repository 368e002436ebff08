import { Button, Group, Modal, MultiSelect, Text, Textarea, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Entry } from '../../core/records/entry.ts';
import type { Obstacle } from '../../core/records/obstacles.ts';
import { reviewStateOf, STAGE_WORDS } from '../../core/records/review.ts';
import { call } from '../api/client.ts';
import { useAction } from '../api/hooks.ts';
import type { OpenCampaign } from '../campaign/use-campaign.ts';
import { ActionForm } from '../parts/action-form.tsx';
import { localTime } from '../parts/facts.tsx';
import { Notice, Problem } from '../parts/notices.tsx';
import { Panel } from '../parts/panel.tsx';
import { go } from '../shell/route.ts';
import { useMay, useSession } from '../shell/session.ts';
import { ObstacleList } from './obstacle-list.tsx';

function SendBackForm({ open: { campaign, attempts }, onDone }: { open: OpenCampaign; onDone(): void }): ReactNode {
  const [caseIds, setCaseIds] = useState<string[]>([]);
  const [comments, setComments] = useState<Record<string, string>>({});
  const [comment, setComment] = useState('');
  const cases = caseIds.map((id) => ({ id, comment: comments[id] ?? '' }));
  const send = (): Promise<void> =>
    call('review.sendBack', {
      campaignId: campaign.id,
      attemptCount: attempts.length,
      cases,
      comment: comment.trim() || undefined,
    }).then(onDone);
  return (
    <ActionForm label="Send back" onSubmit={send}>
      <MultiSelect
        label="Cases"
        searchable
        data={campaign.outline.cases.map(({ id, title }) => ({ value: id, label: `${id} ${title}` }))}
        value={caseIds}
        onChange={setCaseIds}
      />
      {cases.map(({ id, comment: text }) => (
        <TextInput
          key={id}
          required
          label={`Comment on ${id}`}
          value={text}
          onChange={({ target }) => setComments({ ...comments, [id]: target.value })}
        />
      ))}
      <Textarea
        label="Comment on the whole campaign"
        value={comment}
        onChange={({ target }) => setComment(target.value)}
      />
    </ActionForm>
  );
}

interface Props {
  open: OpenCampaign;
  entries: Entry[];
  obstacles: Obstacle[];
  onChange(): void;
}

export function ReviewPanel({ open, entries, obstacles, onChange }: Props): ReactNode {
  const { campaign, attempts } = open;
  const { stage, last } = reviewStateOf(entries, attempts.length);
  const [sendingBack, setSendingBack] = useState(false);
  const action = useAction();
  const hasAccounts = useSession((session) => session.hasAccounts);
  const [isOperator, isReviewer] = [useMay('operator'), useMay('reviewer')];
  const subject = { campaignId: campaign.id, attemptCount: attempts.length };
  const isWithReviewer = stage === 'submitted' || stage === 'approved';
  const repeat = (caseId: string): Promise<void> =>
    call('run.repeatCase', { campaignId: campaign.id, caseId }).then(() => go('campaign', campaign.id, 'run'));
  return (
    <Panel
      title="Review"
      style={{ maxHeight: '60%', flexShrink: 0 }}
      aside={
        <Text size="sm" fw={600} role="status">
          {STAGE_WORDS[stage]}
        </Text>
      }
    >
      {hasAccounts ? (
        <Group gap="xs">
          <Button
            size="xs"
            disabled={!isOperator || isWithReviewer}
            onClick={() => action.run(() => call('review.submit', subject).then(onChange))}
          >
            Submit for review
          </Button>
          <Button
            size="xs"
            disabled={!isReviewer || stage !== 'submitted'}
            onClick={() => action.run(() => call('review.approve', subject).then(onChange))}
          >
            Approve
          </Button>
          <Button
            size="xs"
            variant="default"
            disabled={!isReviewer || !isWithReviewer}
            onClick={() => setSendingBack(true)}
          >
            Send back…
          </Button>
          {last && (
            <Text size="xs" c="dimmed">
              {last.by}, {localTime(last.at)}
            </Text>
          )}
        </Group>
      ) : (
        <Text size="sm" c="dimmed">
          A review needs a second person, and so accounts. A pre-compliance report needs no review.
        </Text>
      )}
      <Problem text={action.problem} />
      {last?.value.comment && <Notice>{last.value.comment}</Notice>}
      {last?.value.cases.map(({ id, comment }) => (
        <Notice key={id}>
          <b>{id}:</b> {comment}{' '}
          <Button
            variant="default"
            size="compact-xs"
            disabled={!isOperator}
            onClick={() => action.run(() => repeat(id))}
          >
            Repeat {id}
          </Button>
        </Notice>
      ))}
      {campaign.terms.purpose === 'accredited' && <ObstacleList obstacles={obstacles} />}
      <Modal opened={sendingBack} onClose={() => setSendingBack(false)} title="Send back to the operator" size="lg">
        <SendBackForm
          open={open}
          onDone={() => {
            setSendingBack(false);
            onChange();
          }}
        />
      </Modal>
    </Panel>
  );
}
