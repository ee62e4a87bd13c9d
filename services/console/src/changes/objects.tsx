// Sites, events and changes share their lists and forms, as they do in DSMS.
import {
  createDsmsObject,
  listDsmsObjects,
  readDsmsObject,
  updateDsmsObject,
  type DsmsObject,
} from '#contracts';
import type { Fields } from '#dsms';
import type { ReactNode } from 'react';
import { Link, useLocation, useParams } from 'wouter';
import { oneOf, segment, unescaped, useAddress, withQuery } from '../api/address';
import { call, useRead } from '../api/calls';
import { ChangeLink } from '../repository/names';
import { CHANGE_TABS } from '../shell/navigation';
import { Action, Check, Field, Filters, type Values } from '../ui/forms';
import { Badge, Facts, Page, Section } from '../ui/layout';
import { Loaded } from '../ui/states';
import { Paged, Table, type Column } from '../ui/table';
import { Coded, CodeChoice, dateOf, RowsTable, textOf, today, wordsOf } from './fields';

const COLLECTIONS = ['changes', 'events', 'sites'] as const;
type Collection = (typeof COLLECTIONS)[number];

interface Sort {
  readonly noun: string;
  readonly letter: string;
  /** The fields that its form offers. Those that are also DSMS tables are in TABLES. */
  readonly offered: readonly string[];
  readonly required: readonly string[];
  /** Only a new one has these in its form. */
  readonly keys?: readonly string[];
}

const SORTS: Record<Collection, Sort> = {
  changes: {
    noun: 'change',
    letter: 'C',
    offered: ['title', 'type', 'status', 'gravity', 'reference'],
    required: ['title'],
  },
  events: {
    ...{ noun: 'event', letter: 'E', required: ['title', 'reference'] },
    offered: ['title', 'reference', 'type', 'status', 'gravity', 'site', 'subCode', 'change'],
  },
  sites: {
    ...{
      noun: 'site',
      letter: 'S',
      keys: ['code', 'subCode'],
      required: ['code', 'subCode', 'name', 'telephone'],
    },
    offered: ['name', 'status', 'region', 'language', 'telephone'],
  },
};
const TABLES = { type: 'TTY', status: 'TST', gravity: 'TGR', region: 'TRE', language: 'TLA' } as const;

function tableOf(name: string): (typeof TABLES)[keyof typeof TABLES] | undefined {
  return Object.entries(TABLES).find(([field]) => field === name)?.[1];
}

function useCollection(): Collection {
  return oneOf(useParams<{ collection?: string }>().collection, COLLECTIONS) ?? 'changes';
}

export function StateBadge({ fields }: { readonly fields: Fields }): ReactNode {
  return textOf(fields.closed) === '' ? <Badge tone="info">open</Badge> : <Badge>closed</Badge>;
}

function columnsOf(collection: Collection, product: string | undefined): Column<Fields>[] {
  const { letter } = SORTS[collection];
  const link = (id: string): ReactNode => (
    <Link className="mono" href={withQuery(`/${collection}/${segment(id)}`, { product })}>
      {id}
    </Link>
  );
  const status: Column<Fields> = [
    'Status',
    (row) => <Coded table="TST" sort={letter} code={textOf(row.status)} />,
  ];
  if (collection === 'sites')
    return [
      ['Site', (row) => link(`${textOf(row.code)}*${textOf(row.subCode)}`)],
      ['Name', (row) => row.name, 'fill'],
      status,
      ['Region', (row) => row.region],
    ];
  return [
    ['Number', (row) => link(textOf(row.number))],
    ['Title', (row) => row.title, 'fill'],
    ['State', (row) => <StateBadge fields={row} />],
    [status[0], status[1], 'tight'],
    ['Gravity', (row) => <Coded table="TGR" sort={letter} code={textOf(row.gravity)} />, 'tight'],
    ['Entered', (row) => dateOf(textOf(row.entered)), 'tight'],
    collection === 'changes'
      ? ['Supervisor', (row) => row.supervisor]
      : ['Change', (row) => <ChangeLink change={textOf(row.change) || undefined} product={product} />],
  ];
}

export function ListPage(): ReactNode {
  const collection = useCollection();
  const { noun } = SORTS[collection];
  const [, navigate] = useLocation();
  const [{ product, from, current }] = useAddress();
  const dated = collection !== 'sites';
  const create = async (fields: Values): Promise<void> => {
    const { id } = await call(createDsmsObject, { collection, product, fields });
    navigate(withQuery(`/${collection}/${segment(id)}`, { product }));
  };
  const order = dated
    ? ({ by: from === undefined ? 'date' : 'number', current: current !== undefined } as const)
    : {};
  return (
    <Page
      title="Change control"
      tabs={CHANGE_TABS}
      actions={
        <Action label={`New ${noun}`} tone="primary" run={create}>
          <Form collection={collection} />
        </Action>
      }
    >
      <Filters key={collection} submit="Show">
        {() => (
          <>
            <Field label={dated ? 'From number' : 'From site'} name="from" size={10} />
            <Field label="Product" name="product" size={8} maxLength={3} placeholder="your own" />
            {dated && <Check label="Open only" name="current" />}
          </>
        )}
      </Filters>
      <Paged label={collection} rpc={listDsmsObjects} request={{ collection, product, from, ...order }}>
        {({ rows }) => (
          <Table
            label={wordsOf(collection)}
            rows={rows}
            columns={columnsOf(collection, product)}
            empty={`There is no such ${noun} yet.`}
          />
        )}
      </Paged>
    </Page>
  );
}

function Form({
  collection,
  fields,
}: {
  readonly collection: Collection;
  readonly fields?: Fields;
}): ReactNode {
  const { offered, required, keys = [], letter } = SORTS[collection];
  return [...(fields ? [] : keys), ...offered].map((name) => {
    const table = tableOf(name);
    const common = { name, label: wordsOf(name), defaultValue: textOf(fields?.[name]) };
    return table ? (
      <CodeChoice key={name} {...common} table={table} sort={letter} />
    ) : (
      <Field key={name} {...common} required={required.includes(name)} />
    );
  });
}

interface ObjectProps {
  readonly collection: Collection;
  readonly product?: string;
  readonly object: DsmsObject;
}

export function ObjectActions({
  collection,
  product,
  object: { id, edition, fields },
}: ObjectProps): ReactNode {
  const { noun, offered } = SORTS[collection];
  const update = (changed: Values): Promise<unknown> =>
    call(updateDsmsObject, { collection, product, id, edition, fields: changed });
  const edit = (values: Values): Promise<unknown> =>
    update(
      Object.fromEntries(
        offered.flatMap((name) =>
          (values[name] ?? '') === textOf(fields[name]) ? [] : [[name, values[name] ?? '']],
        ),
      ),
    );
  return (
    <>
      <Action label="Edit" title={`Edit ${noun} ${id}`} run={edit}>
        <Form collection={collection} fields={fields} />
      </Action>
      {collection !== 'sites' && textOf(fields.closed) === '' && (
        <Action label="Close" title={`Close ${noun} ${id}`} run={() => update({ closed: today() })}>
          <p>
            {collection === 'changes'
              ? 'A closed change opens no entity to anyone.'
              : 'It is dated as closed today.'}
          </p>
        </Action>
      )}
    </>
  );
}

const BOOKKEEPING = /^(number|title|(created|updated)(Date|Time)|listings|closedAt)$/;

/** The definition, and each part that has lines, but for those that the caller shows itself. */
export function Particulars(props: ObjectProps & { readonly except?: readonly string[] }): ReactNode {
  const { collection, product, object, except = [] } = props;
  const facts = Object.entries(object.fields).flatMap(([name, value]) => {
    const [text, table] = [textOf(value), tableOf(name)];
    if (text === '' || BOOKKEEPING.test(name)) return [];
    if (name === 'change') return [['Change', <ChangeLink change={text} product={product} />] as const];
    const shown = table ? <Coded table={table} sort={SORTS[collection].letter} code={text} /> : dateOf(text);
    return [[wordsOf(name), shown] as const];
  });
  const parts = Object.entries(object.parts ?? {}).filter(
    ([name, rows]) => rows.length > 0 && name !== 'story' && !except.includes(name),
  );
  return (
    <>
      <Section title="Definition">
        <Facts facts={facts} />
      </Section>
      {parts.map(([name, rows]) => (
        <Section key={name} title={wordsOf(name)}>
          <RowsTable label={wordsOf(name)} rows={rows} />
        </Section>
      ))}
    </>
  );
}

export function ObjectPage(): ReactNode {
  const collection = useCollection();
  const id = unescaped(useParams<{ id: string }>().id);
  const [{ product }] = useAddress();
  const query = useRead(readDsmsObject, { collection, product, id });
  const object = query.data;
  return (
    <Page
      title={`${wordsOf(SORTS[collection].noun)} ${object?.id ?? id}`}
      above={<Link href={withQuery(`/${collection}`, { product })}>{collection}</Link>}
      subtitle={textOf(object?.fields.title ?? object?.fields.name)}
      actions={object && <ObjectActions {...{ collection, product, object }} />}
    >
      <Loaded query={query}>{(read) => <Particulars {...{ collection, product }} object={read} />}</Loaded>
    </Page>
  );
}
