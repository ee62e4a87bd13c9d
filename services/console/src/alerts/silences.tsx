import {
  ALERT_LABELS,
  createSilence,
  expireSilence,
  listSilences,
  MATCH_OPERATORS,
  type AlertMatcher,
} from '#contracts';
import type { ReactNode } from 'react';
import { oneOf } from '../api/address';
import { call } from '../api/calls';
import { ALERT_TABS } from '../shell/navigation';
import { Action, Area, Field, type Values } from '../ui/forms';
import { Badge, Page, Time } from '../ui/layout';
import { Paged, Table } from '../ui/table';

function matcherOf(line: string): AlertMatcher {
  const [, label, sign, value = ''] = /^\s*(\w+)\s*(=~|!~|!=|=)\s*(.*?)\s*$/.exec(line) ?? [];
  const [name, operator] = [oneOf(label, ALERT_LABELS), oneOf(sign, MATCH_OPERATORS)];
  if (!name || !operator)
    throw new Error(`${line} is not a label, one of ${MATCH_OPERATORS.join(' ')} and a value.`);
  return { name, operator, value: value.replace(/^"(.*)"$/, '$1') };
}

async function silence({ matchers = '', hours, comment = '' }: Values): Promise<void> {
  const lines = matchers.split('\n').filter((line) => line.trim() !== '');
  await call(createSilence, {
    matchers: lines.map(matcherOf),
    comment,
    seconds: Math.round(Number(hours) * 3600),
  });
}

export function SilencesPage(): ReactNode {
  return (
    <Page
      title="Alerts"
      tabs={ALERT_TABS}
      actions={
        <Action label="New silence" tone="primary" run={silence}>
          <p>Alerts that match every line are still stored, but are not delivered.</p>
          <Area
            label="Matchers"
            name="matchers"
            rows={3}
            required
            placeholder="id=1105"
            hint={`Labels: ${ALERT_LABELS.join(', ')}.`}
          />
          <Field label="Hours" name="hours" type="number" min={0.25} step={0.25} defaultValue={1} required />
          <Field label="Why" name="comment" required maxLength={1000} />
        </Action>
      }
    >
      <Paged label="silences" rpc={listSilences} request={{}}>
        {({ silences }) => (
          <Table
            label="Silences"
            rows={silences}
            empty="Nothing has been silenced."
            columns={[
              ['State', ({ state }) => <Badge tone={state === 'active' ? 'warn' : 'plain'}>{state}</Badge>],
              [
                'Matches',
                ({ matchers }) =>
                  matchers.map(({ name, operator, value }) => name + operator + value).join(' '),
                'mono',
              ],
              ['Why', ({ comment }) => comment, 'fill'],
              ['By', ({ createdBy }) => createdBy],
              ['From', ({ startsAt }) => <Time at={startsAt} />],
              ['Until', ({ endsAt }) => <Time at={endsAt} />],
              [
                'Action',
                ({ state, number }) =>
                  state !== 'expired' && (
                    <Action
                      label="End"
                      title="End this silence now"
                      run={() => call(expireSilence, { number })}
                    />
                  ),
              ],
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}
