import { listLibraries, listSessions } from '#contracts';
import { useEffect, useSyncExternalStore, type ReactNode } from 'react';
import { useLocation, useParams } from 'wouter';
import { unescaped, useAddress, type Place } from '../api/address';
import { useRead } from '../api/calls';
import { Choice, Field, valuesOf, type Option } from '../ui/forms';

const KEY = 'pacworks.place';
const FIRST_LIBRARY = 'DEV';
const KEPT = { keepMs: 60_000 };

function onPlace(listener: () => void): () => void {
  addEventListener(KEY, listener);
  return () => removeEventListener(KEY, listener);
}

/** The library and session last looked at, to which the navigation leads back. */
export function useLastPlace(): Place {
  const saved = useSyncExternalStore(onPlace, () => localStorage.getItem(KEY));
  return saved === null ? { library: FIRST_LIBRARY } : (JSON.parse(saved) as Place);
}

/** The library and session that the address names. */
export function usePlace(): Place {
  const library = unescaped(useParams<{ library: string }>().library).toUpperCase();
  const [{ session }] = useAddress();
  useEffect(() => {
    localStorage.setItem(KEY, JSON.stringify({ library, session }));
    dispatchEvent(new Event(KEY));
  }, [library, session]);
  return { library, session };
}

/** Undefined for a user who has levels on some libraries only, and so may not list them all. */
export function useLibraries(): Option[] | undefined {
  const { data, error } = useRead(listLibraries, {}, KEPT);
  if (error) return undefined;
  return (data?.libraries ?? []).map(({ library, level, name }) => [
    library,
    `${'\u00a0\u00a0'.repeat(level - 1)}${library}${name === undefined ? '' : ` · ${name}`}`,
  ]);
}

/** A library in a form. */
export function LibraryField(props: { readonly label?: string; readonly name?: string }): ReactNode {
  const { label = 'Library', name = 'library' } = props;
  const options = useLibraries();
  if (!options) return <Field {...{ label, name }} required maxLength={3} />;
  return <Choice {...{ label, name }} required options={[['', 'Choose…'], ...options]} />;
}

/** `hrefOf` gives the same view in another library or session. */
export function PlacePicker(props: {
  readonly place: Place;
  readonly hrefOf: (place: Place) => string;
}): ReactNode {
  const { library, session } = props.place;
  const [, navigate] = useLocation();
  const libraries = useLibraries();
  const { data } = useRead(listSessions, { library }, KEPT);
  const go = (other: Partial<Place>): void => navigate(props.hrefOf({ library, session, ...other }));
  const frozen = [...(data?.sessions ?? [])].reverse().flatMap(({ session: code, comment }): Option[] => {
    const number = code.slice(0, 4);
    return [
      [`${number}H`, `${number}H frozen${comment ? ` · ${comment}` : ''}`],
      [`${number}T`, `${number}T test`],
    ];
  });
  return (
    <>
      {libraries ? (
        <Choice
          label="Library"
          options={libraries}
          value={library}
          onChange={({ target }) => go({ library: target.value })}
        />
      ) : (
        <form key={library} onSubmit={(event) => go(valuesOf(event))}>
          <Field label="Library" name="library" defaultValue={library} required maxLength={3} size={4} />
        </form>
      )}
      <Choice
        label="Session"
        options={[['', `${data?.current ?? ''} current`], ...frozen]}
        value={session ?? ''}
        onChange={({ target }) => go({ session: target.value || undefined })}
      />
    </>
  );
}
