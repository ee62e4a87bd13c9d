import { foldName } from '#saf';
import type { ClassState } from '../database';
import { CommandError, type Word } from '../deck/words';
import { DATASET, type Profile } from '../model';
import { DATA_SET_NAMES, hasWildcards } from '../names/pattern';
import { canonicalName, toEgn } from '../names/syntax';
import type { Context } from './context';
import { invalid, type Operands } from './operands';

/** A profile's name as it is stored. A data set name outside apostrophes gets the issuer's id in front. */
export function storedName({ db, issuer }: Context, { descriptor }: ClassState, word: Word): string {
  if (descriptor.name !== DATASET) return canonicalName(descriptor, word.text);
  const name = foldName(word.quoted ? word.text : `${issuer.id}.${word.text}`);
  if (db.options.egn) return name;
  if (name.includes('**')) throw invalid('DATASET NAME', name, '** needs SETROPTS EGN');
  return toEgn(name);
}

export interface Wanted {
  readonly generic?: boolean;
  readonly volume?: string;
}

export function wantedBy(operands: Operands, prefix = ''): Wanted {
  return { generic: operands.flag(`${prefix}GENERIC`), volume: operands.name(`${prefix}VOLUME`) };
}

/** The profile of exactly that name. A generic data set profile without wildcards is found only if asked for. */
export function findProfile(
  state: ClassState,
  name: string,
  { generic, volume }: Wanted = {},
): Profile | undefined {
  const { current, named } = state.profiles;
  if (state.descriptor.name !== DATASET) {
    const [wide, narrow] = [current.get(name), named.get(name)?.[0]];
    return state.genericCommands ? (wide ?? narrow) : (narrow ?? wide);
  }
  if (generic || hasWildcards(name, DATA_SET_NAMES)) return current.get(name);
  const found = (named.get(name) ?? []).filter((each) => volume === undefined || each.volume === volume);
  if (found.length > 1)
    throw new CommandError(`ICH22002I ${name} IS DEFINED ON SEVERAL VOLUMES: GIVE VOLUME`);
  return found[0];
}

export function existingProfile(state: ClassState, name: string, wanted: Wanted, messageId: string): Profile {
  const profile = findProfile(state, name, wanted);
  if (profile) return profile;
  const isDataSet = state.descriptor.name === DATASET;
  const where = isDataSet ? 'RACF' : `CLASS ${state.descriptor.name}`;
  const advice =
    isDataSet && state.profiles.current.has(name) ? ': A GENERIC PROFILE HAS THAT NAME, SO GIVE GENERIC' : '';
  throw new CommandError(`${messageId} ${name} NOT DEFINED TO ${where}${advice}`);
}

/** The profile that FROM names, as a model to copy. */
export function modelOf(context: Context, operands: Operands, own: ClassState): Profile | undefined {
  const word = operands.word('FROM');
  if (!word) return undefined;
  const state = context.classNamed(operands.name('FCLASS') ?? own.descriptor.name);
  const model = existingProfile(
    state,
    storedName(context, state, word),
    wantedBy(operands, 'F'),
    'ICH06004I',
  );
  context.require(context.issuer.administers(model), `ICH06006I NOT AUTHORIZED TO ${model.name}`);
  return model;
}

/** Stores a change, and says so if checks will not see it yet. */
export function save(
  context: Context,
  state: ClassState,
  profile: Profile,
  messageId: string,
  present = true,
): void {
  context.db.setProfile(profile, present);
  const className = state.descriptor.member ?? state.descriptor.name;
  const message = `${messageId} RACLISTED PROFILES FOR ${className} WILL NOT REFLECT THE ${present ? 'UPDATE' : 'DELETION'}(S) UNTIL A SETROPTS REFRESH IS ISSUED`;
  if (state.listed && !context.messages.includes(message)) context.say(message);
}
