import { createLibrary, freezeSession, listEntities, VIEW_CODES, type EntitySummary } from '#contracts';
import { TYPES } from '#repository-rules';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { oneOf, to, useAddress, type Place } from '../api/address';
import { call } from '../api/calls';
import { NEW_TYPES } from '../editor/templates';
import { Action, Choice, Field, Filters, type Option } from '../ui/forms';
import { Page, plain } from '../ui/layout';
import { Paged, Table } from '../ui/table';
import { EntityLink, lineName, Owner, typeName } from './names';
import { PlacePicker, usePlace } from './place';

const VIEWS: readonly Option[] = [
  ['', 'What the library sees'],
  ['U', 'Its own'],
  ['>', 'Those above'],
  ['<', 'Those below'],
  ['I', 'Above and below'],
];
const MATCHES_SHOWN = 3;

const typeOptions = (letters: readonly string[]): Option[] =>
  letters.map((letter) => [letter, `${letter} · ${typeName(letter)}`]);

export function EntitiesPage(): ReactNode {
  const place = usePlace();
  const [{ type, code, name, text, view }] = useAddress();
  const search = { type, code, name, text, view: oneOf(view, VIEW_CODES) };
  const searching = Object.values(search).some(Boolean);
  return (
    <Page
      title="Repository"
      actions={
        <>
          <PlacePicker place={place} hrefOf={(other) => to.library(other, '', search)} />
          <Actions place={place} />
        </>
      }
    >
      <Filters>
        {() => (
          <>
            <Choice label="Type" name="type" options={[['', 'Any'], ...typeOptions(Object.keys(TYPES))]} />
            <Field label="Code" name="code" placeholder="PAY*" size={10} />
            <Field label="Name" name="name" size={14} />
            <Field label="Text in any line" name="text" wide />
            <Choice label="View" name="view" options={VIEWS} />
          </>
        )}
      </Filters>
      <Paged label="entities" rpc={listEntities} request={{ ...place, ...search }}>
        {({ entities }) => (
          <Table
            label="Entities"
            rows={entities}
            empty={searching ? 'No entity matches.' : <Unfilled library={place.library} />}
            columns={[
              [
                'Entity',
                (each) => (
                  <EntityLink
                    place={search.view === undefined ? place : { ...place, library: each.library }}
                    id={`${each.type}:${each.code}`}
                  />
                ),
              ],
              ['Type', (each) => typeName(each.type)],
              ['Name', (each) => <Found entity={each} />],
              [
                'Library',
                (each) => <Owner library={each.library} seenFrom={search.view ? undefined : place.library} />,
              ],
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}

function Found({ entity: { name, lines = [] } }: { readonly entity: EntitySummary }): ReactNode {
  return (
    <>
      {name}
      {lines.slice(0, MATCHES_SHOWN).map((line, index) => (
        <div key={index} className="mono quiet">
          {lineName(line)} {plain(line.content)}
        </div>
      ))}
      {lines.length > MATCHES_SHOWN && <div className="quiet">and {lines.length - MATCHES_SHOWN} more</div>}
    </>
  );
}

function Unfilled({ library }: { readonly library: string }): ReactNode {
  return (
    <>
      {library} has no entity yet. Make one with New entity, or load some:
      <br />
      <code>pacworks apply examples/orders --library {library}</code>
    </>
  );
}

function Actions({ place }: { readonly place: Place }): ReactNode {
  const [, navigate] = useLocation();
  return (
    <>
      <Action
        label="New library"
        run={async ({ library = '', ...others }) =>
          navigate(to.library(await call(createLibrary, { library, ...others })))
        }
      >
        <Field label="Code" name="library" required maxLength={3} />
        <Field label="Name" name="name" />
        <Field
          label="Parent"
          name="parent"
          defaultValue={place.library}
          hint="It inherits every line of its parent."
        />
      </Action>
      <Action label="Freeze session" run={(values) => call(freezeSession, values)}>
        <p>Every library is kept as it is now, for good, and work goes on in the next session.</p>
        <Field label="Comment" name="comment" />
      </Action>
      <Action
        label="New entity"
        tone="primary"
        run={({ type = '', code = '' }) =>
          Promise.resolve(navigate(to.entity(place, `${type}:${code.toUpperCase()}`, 'new')))
        }
      >
        <Choice label="Type" name="type" options={typeOptions(NEW_TYPES)} />
        <Field
          label="Code"
          name="code"
          required
          pattern="[A-Za-z0-9]{1,6}"
          hint="Up to six letters or digits."
        />
      </Action>
    </>
  );
}
