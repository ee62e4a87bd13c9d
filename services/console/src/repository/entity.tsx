import { getEntity, getReferences, readHistory, type CrossReference, type EntityDetail } from '#contracts';
import { lazy, type ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { to, unescaped, type Place } from '../api/address';
import { useRead } from '../api/calls';
import { Badge, Page, plain, Section, Time, type Tab } from '../ui/layout';
import { Empty, Loaded, Notice } from '../ui/states';
import { Paged, Table, type Column } from '../ui/table';
import { Bytes } from './bytes';
import { Content, DIFFERENCE } from './difference';
import { MockUpView } from './mock-up';
import { ChangeLink, EntityLink, lineName, Owner, typeName } from './names';
import { PlacePicker, usePlace } from './place';

// Each of these brings a large library with it.
const Edit = lazy(() => import('../editor/edit'));
const Impact = lazy(() => import('./impact'));
const Cobol = lazy(() => import('../cobol/blame'));

export interface EntityProps {
  readonly place: Place;
  readonly id: string;
}

/** Each view, and the types that have it if not all do. */
const VIEWS: readonly (readonly [label: string, tab: string, types?: string])[] = [
  ['Lines', ''],
  ['Edit', 'edit'],
  ['COBOL', 'cobol', 'PDO'],
  ['Bytes', 'bytes', 'S'],
  ['Mock-up', 'mock-up', 'R'],
  ['Where used', 'uses'],
  ['Impact', 'impact'],
  ['History', 'history'],
];

export function EntityPage(): ReactNode {
  const place = usePlace();
  const { entity, tab = '' } = useParams<{ entity: string; tab?: string }>();
  const id = unescaped(entity).toUpperCase();
  const type = id.charAt(0);
  const isNew = tab === 'new';
  const query = useRead(getEntity, isNew ? undefined : { ...place, entity: id });
  const definition = query.data?.lines.find(
    (line) => `${line.type}:${line.entity}` === id && line.key === '',
  );
  const tabs = VIEWS.filter(([, , types]) => types?.includes(type) ?? true).map(([label, name]): Tab => [
    label,
    to.entity(place, id, name),
  ]);
  return (
    <Page
      title={id}
      above={<Link href={to.library(place, '', { type })}>{typeName(type)}</Link>}
      subtitle={isNew ? 'Not saved yet' : plain(definition?.content.name)}
      actions={<PlacePicker place={place} hrefOf={(other) => to.entity(other, id, tab)} />}
      tabs={isNew ? undefined : tabs}
    >
      {isNew && <Edit place={place} id={id} />}
      {tab === 'history' && <History place={place} id={id} />}
      {!isNew && tab !== 'history' && (
        <Loaded query={query}>{(detail) => <View {...{ place, id, tab, detail }} />}</Loaded>
      )}
    </Page>
  );
}

function View({
  tab,
  detail,
  ...entity
}: EntityProps & { readonly tab: string; readonly detail: EntityDetail }): ReactNode {
  switch (tab) {
    case '':
      return <Lines {...entity} detail={detail} />;
    case 'edit':
      return <Edit key={entity.place.session} {...entity} detail={detail} />;
    case 'cobol':
      return <Cobol {...entity} />;
    case 'bytes':
      return <Bytes {...entity} />;
    case 'mock-up':
      return <MockUpView {...entity} />;
    case 'uses':
      return <Uses {...entity} />;
    case 'impact':
      return <Impact {...entity} />;
    default:
      return <Empty>An entity has no view called {tab}.</Empty>;
  }
}

function Lines({
  place,
  id,
  detail: { lines, lock },
}: EntityProps & { readonly detail: EntityDetail }): ReactNode {
  return (
    <>
      {lock && (
        <Notice tone="warn">
          Locked by {lock.user} in {lock.library}. {lock.comment}
        </Notice>
      )}
      <Table
        label="Lines"
        rows={lines}
        empty="It has no line."
        columns={[
          [
            'Line',
            (line) => {
              const of = `${line.type}:${line.entity}`;
              return (
                <>
                  {of !== id && <EntityLink place={place} id={of} />} {lineName(line)}
                </>
              );
            },
            'tight',
          ],
          ['Content', ({ content }) => <Content content={content} />],
          ['Owner', ({ library }) => <Owner library={library} seenFrom={place.library} />, 'tight'],
          ['Revision', ({ revision }) => revision, 'number'],
        ]}
      />
    </>
  );
}

function Uses({ place, id }: EntityProps): ReactNode {
  const columns = (end: 'from' | 'to'): Column<CrossReference>[] => [
    ['Entity', (use) => <EntityLink place={place} id={use[end]} />],
    ['In line', (use) => `${use.from} ${lineName(use)}`],
    ['Library', ({ library }) => <Owner library={library} seenFrom={place.library} />],
    ['Use', ({ free }) => (free ? <Badge>mention</Badge> : 'call')],
  ];
  return (
    <Loaded query={useRead(getReferences, { ...place, entity: id })}>
      {({ usedBy, uses }) => (
        <>
          <Section title="Used by">
            <Table label="Used by" rows={usedBy} columns={columns('from')} empty={`Nothing uses ${id}.`} />
          </Section>
          <Section title="Uses">
            <Table label="Uses" rows={uses} columns={columns('to')} empty={`${id} uses no other entity.`} />
          </Section>
        </>
      )}
    </Loaded>
  );
}

function History({ place, id }: EntityProps): ReactNode {
  return (
    <Paged label="the history" rpc={readHistory} request={{ ...place, entity: id }}>
      {({ entries }) => (
        <Table
          label="History"
          rows={entries}
          empty="Nothing has been written to it."
          columns={[
            [
              'Revision',
              ({ revision, record }) => <Link href={to.record(record)}>{revision}</Link>,
              'number',
            ],
            ['When', ({ time }) => <Time at={time} />],
            ['Who', ({ user, procedure }) => `${user} · ${procedure}`, 'tight'],
            ['Library', ({ library }) => library],
            ['Change', (entry) => <ChangeLink {...{ change: entry.change, product: entry.product }} />],
            ...DIFFERENCE,
          ]}
        />
      )}
    </Paged>
  );
}
