import { LEVEL, Refusal, type LibraryContext, type ViewCode } from '#contracts';
import { didYouMean } from '#model';
import { Access, Store, type Caller } from '#platform';
import {
  ALL_LIBRARIES,
  codeOf,
  letterOf,
  parseEntity,
  typeOf,
  TYPES,
  type OwnedLine,
} from '#repository-rules';
import { Injectable } from '@nestjs/common';
import { Draft } from './draft';
import { Snapshot } from './snapshot';

type Wanted = LibraryContext & { readonly view?: ViewCode; readonly revision?: number };

/** Opens a context for a caller who may read it. */
@Injectable()
export class Reader {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  /** A level on a library covers what it inherits. A view that goes down needs level 1 on each library below. */
  async open(caller: Caller, wanted: Wanted, action: string, level: number = LEVEL.read): Promise<Draft> {
    const everywhere = wanted.library === ALL_LIBRARIES;
    await this.access.requireLevel(caller, level, everywhere ? undefined : wanted.library, action);
    const snapshot = await Snapshot.open(this.store, wanted);
    const { network, library } = snapshot;
    const covered = everywhere ? [] : snapshot.chain;
    for (const other of network.librariesIn(library, wanted.view ?? 'C'))
      if (!covered.includes(other)) await this.access.requireLevel(caller, LEVEL.read, other, action);
    return new Draft(snapshot);
  }

  /** The whole journal needs the general level, and level 1 on every library. */
  async requireJournal(
    caller: Caller,
    library: string | undefined,
    action: string,
    level: number,
  ): Promise<void> {
    if (library === undefined) await this.open(caller, { library: ALL_LIBRARIES }, action, level);
    else await this.access.requireLevel(caller, level, library, action);
  }
}

export function entityOf(text: string): string {
  const id = parseEntity(text);
  if (id) return id;
  const letters = Object.keys(TYPES).join(' ');
  throw new Refusal(
    'invalid-request',
    `${text} is not an entity. Write a type (${letters}), a colon and a code.`,
  );
}

export function typeLetter(type: string): string {
  const letter = letterOf(type.toUpperCase());
  if (letter) return letter;
  throw new Refusal(
    'invalid-request',
    `${type} is not an entity type. They are ${Object.keys(TYPES).join(' ')}.`,
  );
}

/** The lines of an entity that must exist. */
export async function existing(draft: Draft, id: string, view: ViewCode = 'C'): Promise<OwnedLine[]> {
  const lines = (await draft.load([id])).lines(id, draft.library, view);
  if (lines.length > 0) return lines;
  const known = (await draft.definitions([typeOf(id)], draft.library, view)).map((line) => line.entity);
  const where = view === 'C' ? draft.library : `view ${view} of ${draft.library}`;
  throw new Refusal('not-found', `There is no ${id} in ${where}.${didYouMean(codeOf(id), known)}`);
}
