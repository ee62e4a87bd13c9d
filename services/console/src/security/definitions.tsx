import { browseDefinitions, userReach, whoCanReach, type Reached, type SecurityDefinition } from '#contracts';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { useAddress, withQuery } from '../api/address';
import { useRead } from '../api/calls';
import { Field, Filters } from '../ui/forms';
import { Badge, Facts, Section, type Tone } from '../ui/layout';
import { Empty, Loaded } from '../ui/states';
import { Paged, Table, type Column } from '../ui/table';
import { SecurityPage } from './realms';

const SORTS: Readonly<Record<string, string>> = { USER: 'users', GROUP: 'groups' };
const TONES: Readonly<Record<string, Tone>> = {
  ...{ SPECIAL: 'warn', OPERATIONS: 'warn', AUDITOR: 'info', ROAUDIT: 'info' },
  ...{ REVOKED: 'bad', WARNING: 'bad' },
};

export function DefinitionLink(props: { readonly of: string; readonly name: string }): ReactNode {
  const [{ realm }] = useAddress();
  const { of, name } = props;
  return (
    <Link
      className="mono"
      href={withQuery(`/security/${SORTS[of] ?? 'profiles'}/one`, { realm, class: of, name })}
    >
      {name}
    </Link>
  );
}

function Attributes({ attributes }: Pick<SecurityDefinition, 'attributes'>): ReactNode {
  return (
    <span className="badges">
      {attributes.map((attribute) => (
        <Badge key={attribute} tone={TONES[attribute]}>
          {attribute}
        </Badge>
      ))}
    </span>
  );
}

function columnsOf(sort: string): Column<SecurityDefinition>[] {
  const name = (heading: string): Column<SecurityDefinition> => [
    heading,
    (each) => <DefinitionLink of={each.class} name={each.name} />,
  ];
  const group = (heading: string): Column<SecurityDefinition> => [
    heading,
    (each) => each.group && <DefinitionLink of="GROUP" name={each.group} />,
  ];
  const rest: Column<SecurityDefinition>[] = [
    ['Owner', ({ owner }) => owner],
    ['Attributes', ({ attributes }) => <Attributes attributes={attributes} />],
  ];
  if (sort === 'users')
    return [name('User'), ['Name', ({ title }) => title], group('Default group'), ...rest];
  if (sort === 'groups') return [name('Group'), group('Superior'), ['Data', ({ data }) => data], ...rest];
  return [['Class', (each) => each.class], name('Profile'), ['UACC', ({ uacc }) => uacc], ...rest];
}

export function DefinitionsPage(): ReactNode {
  const { sort } = useParams<{ sort: string }>();
  const [{ realm, text, class: className }] = useAddress();
  const of = Object.keys(SORTS).find((each) => SORTS[each] === sort) ?? className;
  return (
    <SecurityPage>
      <Filters key={sort}>
        {() => (
          <>
            {sort === 'profiles' && (
              <Field label="Class" name="class" list="classes" size={12} maxLength={8} />
            )}
            <Field label="Name holds" name="text" wide />
          </>
        )}
      </Filters>
      <Paged label={sort} rpc={browseDefinitions} request={{ realm, text, class: of }}>
        {({ definitions, classes }) => (
          <>
            <datalist id="classes">
              {classes.map((each) => (
                <option key={each} value={each} />
              ))}
            </datalist>
            <Table label={sort} rows={definitions} columns={columnsOf(sort)} empty={`No ${sort} match.`} />
          </>
        )}
      </Paged>
    </SecurityPage>
  );
}

/** A user's groups, a group's users, or a profile's access list. */
export function Entries({
  definition: { class: of, entries = [] },
}: {
  readonly definition: SecurityDefinition;
}): ReactNode {
  const other = { USER: 'GROUP', GROUP: 'USER' }[of];
  const title = { USER: 'Groups', GROUP: 'Users' }[of] ?? 'Access list';
  return (
    <Section title={title}>
      <Table
        label={title}
        rows={entries}
        empty="It is empty."
        columns={[
          ['Id', ({ id }) => (other ? <DefinitionLink of={other} name={id} /> : id), 'mono'],
          [other ? 'Authority' : 'Access', ({ level }) => level],
          [other ? 'Attributes' : 'Condition', ({ note }) => note, 'fill'],
        ]}
      />
    </Section>
  );
}

export function DefinitionPage(): ReactNode {
  const [{ realm, class: of = '', name = '' }] = useAddress();
  return (
    <SecurityPage>
      <Loaded query={useRead(browseDefinitions, { realm, class: of, name })}>
        {({ definitions: [found] }) =>
          found ? (
            <>
              <Section title={`${found.class} ${found.name}`}>
                <Facts
                  facts={[
                    ['Name', found.title],
                    ['Owner', found.owner],
                    [
                      found.class === 'USER' ? 'Default group' : 'Superior',
                      found.group && <DefinitionLink of="GROUP" name={found.group} />,
                    ],
                    ['UACC', found.uacc],
                    [
                      'Attributes',
                      found.attributes.length > 0 && <Attributes attributes={found.attributes} />,
                    ],
                    ['Data', found.data],
                  ]}
                />
              </Section>
              <Entries definition={found} />
              <Reach realm={realm} definition={found} />
            </>
          ) : (
            <Empty>
              There is no {of} {name}.
            </Empty>
          )
        }
      </Loaded>
    </SecurityPage>
  );
}

function Reach({
  realm,
  definition,
}: {
  readonly realm?: string;
  readonly definition: SecurityDefinition;
}): ReactNode {
  const { class: of, name, attributes } = definition;
  const table = (first: Column<Reached>, empty: string, rows: readonly Reached[]): ReactNode => (
    <Table
      label="Reach"
      rows={rows}
      empty={empty}
      columns={[
        first,
        ['Access', ({ access, when }) => (when ? `${access} WHEN(${when})` : access)],
        ['Why', ({ why }) => why],
      ]}
    />
  );
  if (of === 'USER')
    return (
      <Section title={`What ${name} can reach`}>
        <Paged label="resources" rpc={userReach} request={{ realm, user: name }}>
          {({ access }) =>
            table(
              ['Resource', (each) => `${each.class} ${each.resource}`, 'mono'],
              'Nothing that a profile covers.',
              access,
            )
          }
        </Paged>
      </Section>
    );
  // A generic profile is not the name of a resource.
  if (of === 'GROUP' || attributes.includes('GENERIC')) return null;
  return (
    <Section title="Who can reach it">
      <Paged label="users" rpc={whoCanReach} request={{ realm, class: of, resource: name }}>
        {({ access }) => table(['User', ({ user }) => user, 'mono'], 'Nobody can.', access)}
      </Paged>
    </Section>
  );
}
