import {
  approveChange,
  backOutChange,
  promoteChange,
  readDsmsObject,
  reviewChange,
  updateDsmsObject,
  updateDsmsPart,
  withdrawApproval,
  type ChangeReview,
  type DsmsObject,
} from '#contracts';
import type { Fields } from '#dsms';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { unescaped, useAddress, withQuery } from '../api/address';
import { call, useRead } from '../api/calls';
import { currentSession } from '../api/session';
import { DIFFERENCE } from '../repository/difference';
import { EntityLink } from '../repository/names';
import { LibraryField } from '../repository/place';
import { Action, Field, type Values } from '../ui/forms';
import { Badge, count, Page, Section, Time } from '../ui/layout';
import { Empty, Loaded, Notice } from '../ui/states';
import { Table } from '../ui/table';
import { textOf } from './fields';
import { ObjectActions, Particulars, StateBadge } from './objects';

const PROGRAMS_SHOWN = 30;
const ELEMENT_STATES: Readonly<Record<string, string>> = { A: 'allowed', C: 'closed', N: 'requested' };

interface ChangeProps {
  readonly id: string;
  readonly product?: string;
}

export function ChangePage(): ReactNode {
  const id = unescaped(useParams<{ id: string }>().id).padStart(6, '0');
  const [{ product }] = useAddress();
  const query = useRead(readDsmsObject, { collection: 'changes', product, id });
  const review = useRead(reviewChange, query.data && { product, number: id });
  const object = query.data;
  return (
    <Page
      title={`Change ${id}`}
      above={<Link href={withQuery('/changes', { product })}>changes</Link>}
      subtitle={
        object && (
          <>
            <StateBadge fields={object.fields} /> {object.fields.title}
          </>
        )
      }
      actions={object && <ObjectActions collection="changes" {...{ product, object }} />}
    >
      <Loaded query={query}>
        {(change) => (
          <>
            <Loaded query={review}>{(read) => <Review {...{ id, product }} review={read} />}</Loaded>
            <Permissions {...{ id, product, change }} />
            <Particulars
              collection="changes"
              product={product}
              object={change}
              except={['users', 'elements', 'modified']}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Review({ id, product, review }: ChangeProps & { readonly review: ChangeReview }): ReactNode {
  const { work, approvals, quorums, moves, warnings, revision, authors } = review;
  const mine = approvals.some((each) => each.user === currentSession()?.user && !each.void);
  const target = ({ library = '', session }: Values): { library: string; session?: string } => ({
    library,
    session,
  });
  const where = (
    <>
      <LibraryField />
      <Field label="Test session" name="session" hint="Such as 0001T. Blank is the current session." />
    </>
  );
  return (
    <>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      <Section title="Differences">
        {work.length === 0 && <Empty>Nothing stands written under this change.</Empty>}
        {work.map(({ library, session, changes, programs }) => (
          <div key={`${library} ${session ?? ''}`}>
            <p className="links">
              <span>
                {count(changes.length, 'line')} in {[library, session].join(' ').trim()}, by{' '}
                {authors.join(', ')}.{' '}
                {programs.length === 0
                  ? 'No program is affected.'
                  : `It affects ${count(programs.length, 'program')}:`}
              </span>
              {programs.slice(0, PROGRAMS_SHOWN).map((program) => (
                <EntityLink
                  key={program}
                  place={{ library, session }}
                  id={program.includes(':') ? program : `P:${program}`}
                  tab="cobol"
                />
              ))}
              {programs.length > PROGRAMS_SHOWN && '…'}
            </p>
            <Table
              label={`Differences in ${library} ${session ?? ''}`.trim()}
              rows={changes}
              columns={DIFFERENCE}
              empty="No line differs."
            />
          </div>
        ))}
      </Section>
      <Section
        title="Approvals"
        actions={
          mine ? (
            <Action
              label="Withdraw"
              title="Withdraw your approval"
              run={() => call(withdrawApproval, { product, number: id })}
            />
          ) : (
            <Action
              label="Approve"
              title={`Approve change ${id}`}
              tone="primary"
              run={({ comment }) => call(approveChange, { product, number: id, revision, comment })}
            >
              <p>
                You approve the differences on this page, at revision {revision}. Any later write voids the
                approval.
              </p>
              <Field label="Comment" name="comment" maxLength={500} />
            </Action>
          )
        }
      >
        <p className="links">
          {quorums.map(({ group, libraries, needed, approvers, met }) => (
            <Badge key={group ?? ''} tone={met ? 'good' : 'warn'}>
              {approvers.length} of {needed} {group && `from ${group}`}{' '}
              {libraries.length > 0 && `for ${libraries.join(', ')}`}
            </Badge>
          ))}
        </p>
        <Table
          label="Approvals"
          rows={approvals}
          empty="Nobody has approved it."
          columns={[
            ['By', ({ user }) => user],
            ['When', ({ time }) => <Time at={time} />],
            ['Revision', (each) => each.revision, 'number'],
            [
              'State',
              (each) => (each.void ? <Badge tone="warn">void</Badge> : <Badge tone="good">stands</Badge>),
            ],
            ['Comment', ({ comment }) => comment, 'fill'],
          ]}
        />
      </Section>
      <Section
        title="Promotions"
        actions={
          <>
            <Action
              label="Promote"
              title={`Promote change ${id}`}
              run={(values) => call(promoteChange, { ...target(values), product, change: id })}
            >
              <p>The approved lines are carried into the library, all of them or none.</p>
              {where}
            </Action>
            <Action
              label="Back out"
              title={`Back out change ${id}`}
              tone="danger"
              run={(values) => call(backOutChange, { ...target(values), product, change: id })}
            >
              <p>The library gets its lines back as they were before the change. The history stays.</p>
              {where}
            </Action>
          </>
        }
      >
        <Table
          label="Promotions"
          rows={moves}
          empty="It has not been promoted."
          columns={[
            [
              'Step',
              ({ procedure, library, session = '' }) =>
                `${procedure === 'promote' ? 'Promoted to' : 'Backed out of'} ${library} ${session}`,
            ],
            ['By', ({ user }) => user],
            ['When', ({ time }) => <Time at={time} />],
            ['Revision', (move) => move.revision, 'number'],
          ]}
        />
      </Section>
    </>
  );
}

function Permissions({ id, product, change }: ChangeProps & { readonly change: DsmsObject }): ReactNode {
  const { users = [], elements = [] } = change.parts ?? {};
  const named = { collection: 'changes', product, id } as const;
  const allow = ({ user, entity = '', library }: Values): Promise<unknown> => {
    const [type, code] = entity.toUpperCase().split(':');
    const parts = { users: [{ user }], elements: [{ library, type, code, state: 'A' }] };
    return call(updateDsmsObject, { ...named, fields: {}, parts });
  };
  const removal = (part: string, what: string, fields: Partial<Fields>): ReactNode => (
    <Action
      label="Remove"
      title={`Take ${what} off change ${id}`}
      run={() => call(updateDsmsPart, { ...named, part, lines: [{ action: 'delete', fields }] })}
    />
  );
  const entityOf = (row: Fields): string => `${textOf(row.type)}:${textOf(row.code)}`.replace(/^:$/, 'all');
  return (
    <Section
      title="Who may write what"
      actions={
        <Action label="Allow" title="Open an entity to a user" run={allow}>
          <Field label="User" name="user" required defaultValue={currentSession()?.user} maxLength={8} />
          <LibraryField />
          <Field
            label="Entity"
            name="entity"
            required
            pattern=".{1,3}:.+"
            hint="Such as E:AMOUNT, or P:PAY* for several."
          />
        </Action>
      }
    >
      <div className="columns">
        <div>
          <Table
            label="Users"
            rows={users}
            empty="It lists no user."
            columns={[
              ['User', ({ user }) => user, 'fill'],
              ['Action', ({ user }) => removal('users', textOf(user), { user })],
            ]}
          />
        </div>
        <div>
          <Table
            label="Entities"
            rows={elements}
            empty="It opens no entity."
            columns={[
              ['Entity', entityOf, 'mono fill'],
              ['Library', ({ library }) => library],
              ['State', ({ state }) => ELEMENT_STATES[textOf(state)] ?? state],
              [
                'Action',
                (row) => {
                  const { database, library, session, type, code } = row;
                  return removal('elements', entityOf(row), { database, library, session, type, code });
                },
              ],
            ]}
          />
        </div>
      </div>
    </Section>
  );
}
