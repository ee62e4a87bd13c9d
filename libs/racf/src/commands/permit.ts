import { ACCESS_LEVELS, CONDITIONS, foldName, type Condition } from '#saf';
import { CommandError, isWord } from '../deck/words';
import { DATASET, type ConditionalEntry, type Entry, type Profile } from '../model';
import type { CommandDefinition, Context } from './context';
import { invalid, keywords, missing, type Operands } from './operands';
import { existingProfile, modelOf, save, storedName, wantedBy } from './profile-names';
import { FROM_KEYWORDS } from './profile-operands';

const WHEN = keywords(CONDITIONS.map((kind) => `${kind}()`).join(' '));

type When = Pick<ConditionalEntry, 'kind' | 'value'>;

export const permit: CommandDefinition = {
  name: 'PERMIT',
  alias: 'PE',
  event: 19,
  positional: ['PROFILE NAME'],
  keywords: keywords(`CLASS() ID() ACCESS() DELETE RESET(?) GENERIC VOLUME() WHEN() ${FROM_KEYWORDS}`),
  run(context, operands, words) {
    const state = context.classNamed(operands.name('CLASS') ?? DATASET);
    if (!['ID', 'RESET', 'FROM'].some((key) => operands.flag(key))) throw missing('ID, RESET OR FROM');
    const names = words.map((word) => storedName(context, state, word));
    context.each(state.descriptor.name, names, (name) => {
      const old = existingProfile(state, name, wantedBy(operands), 'ICH06004I');
      context.require(context.issuer.administers(old), `ICH06006I NOT AUTHORIZED TO ${name}`);
      const reset =
        operands.flag('RESET') && (operands.choice('RESET', ['ALL', 'STANDARD', 'WHEN']) ?? 'ALL');
      const model = modelOf(context, operands, state);
      const standard = merged(reset === 'ALL' || reset === 'STANDARD' ? [] : old.access, model?.access);
      const conditional = merged(
        reset === 'ALL' || reset === 'WHEN' ? [] : old.conditional,
        model?.conditional,
      );
      const conditions = conditionsOf(operands);
      for (const { id, level } of entriesOf(context, operands)) {
        if (conditions.length === 0) change(context, standard, { id, level });
        for (const when of conditions) change(context, conditional, { id, level, ...when });
      }
      const profile: Profile = {
        ...old,
        access: [...standard.values()],
        conditional: conditional.size > 0 ? [...conditional.values()] : undefined,
      };
      save(context, state, profile, 'ICH06011I');
    });
  },
};

const DELETED = '';

function keyOf({ id, kind, value }: Entry & Partial<When>): string {
  return kind ? `${id} ${kind} ${value ?? ''}` : id;
}

/** A model's entries are added, but replace none. */
function merged<T extends Entry>(own: readonly T[] = [], copied: readonly T[] = []): Map<string, T> {
  const entries = new Map(own.map((entry) => [keyOf(entry), entry]));
  for (const entry of copied) if (!entries.has(keyOf(entry))) entries.set(keyOf(entry), entry);
  return entries;
}

function change<T extends Entry>(context: Context, entries: Map<string, T>, entry: T): void {
  if (entry.level !== DELETED) entries.set(keyOf(entry), entry);
  else if (!entries.delete(keyOf(entry)))
    context.say(`ICH06002I ${entry.id} NOT AUTHORIZED, DELETE IGNORED`, 4);
}

/** The entry of an id that no longer exists can still be deleted. */
function entriesOf(context: Context, operands: Operands): Entry[] {
  const deletes = operands.all.findLast(({ key }) => key === 'DELETE' || key === 'ACCESS')?.key === 'DELETE';
  const level = deletes ? DELETED : (operands.choice('ACCESS', ACCESS_LEVELS) ?? 'READ');
  const ids = operands.names('ID');
  const unknown = ids.filter((id) => !deletes && id !== '*' && !context.db.knows(id));
  const message = `ICH06007I ${unknown.join(', ')} NOT DEFINED TO RACF`;
  if (unknown.length > 0 && unknown.length === ids.length) throw new CommandError(message);
  if (unknown.length > 0) context.say(message, 4);
  const refused = new Set(unknown);
  return ids.filter((id) => !refused.has(id)).map((id) => ({ id, level }));
}

/** A criterion is kept as `NAME=value`. */
function conditionsOf(operands: Operands): When[] {
  const when = operands.nested('WHEN', WHEN);
  return CONDITIONS.flatMap((kind: Condition): When[] => {
    if (!when?.flag(kind)) return [];
    if (kind !== 'CRITERIA') return when.names(kind).map((value) => ({ kind, value }));
    const [name, values, ...others] = when.get(kind)?.items ?? [];
    if (
      !isWord(name) ||
      !values ||
      isWord(values) ||
      !values.every(isWord) ||
      values.length === 0 ||
      others.length > 0
    )
      throw invalid(kind, '(...)', 'it is CRITERIA(name(value))');
    return values.map(({ text }) => ({ kind, value: `${foldName(name.text)}=${text}` }));
  });
}
