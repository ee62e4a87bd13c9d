import { ACCESS_LEVELS, foldName } from '#saf';
import { keyOf } from '../class-profiles';
import { isReservedClass } from '../classes';
import type { ClassState } from '../database';
import { select, sourcesOf } from '../decide/select';
import { CommandError, type Word } from '../deck/words';
import { DATASET, type Member, type Profile } from '../model';
import { GENERAL_NAMES, hasWildcards } from '../names/pattern';
import { canonicalName, looksGeneric, resourceProblem, toEgn, wildcardProblem } from '../names/syntax';
import type { CommandDefinition, Context } from './context';
import { choose, invalid, keywords, type Operands } from './operands';
import { existingProfile, modelOf, save, storedName } from './profile-names';
import { described, freshProfile, FROM_KEYWORDS, PROFILE_KEYWORDS, requireAlter } from './profile-operands';
import { RESOURCE_SEGMENTS, segmentKeywords } from './segments';
import { namesOf } from './values';

const COMMON = `${PROFILE_KEYWORDS} APPLDATA()! ADDMEM() WHEN() ${segmentKeywords(RESOURCE_SEGMENTS)}`;
const POSITIONAL = ['CLASS', 'ENTITY'];

export function resourceClass(context: Context, words: readonly Word[]): ClassState {
  const name = namesOf(words).join(' ');
  if (name === DATASET) throw invalid('CLASS', name, 'data sets have ADDSD, ALTDSD, DELDSD and LISTDSD');
  return context.classNamed(name);
}

function eachName(
  context: Context,
  classWords: readonly Word[],
  words: readonly Word[],
  work: (name: string, state: ClassState) => void,
): void {
  const state = resourceClass(context, classWords);
  const names = words.map((word) => storedName(context, state, word));
  context.each(state.descriptor.name, names, (name) => work(name, state));
}

export const defineResource: CommandDefinition = {
  name: 'RDEFINE',
  alias: 'RDEF',
  event: 21,
  positional: POSITIONAL,
  keywords: keywords(`${COMMON} ${FROM_KEYWORDS}`),
  run(context, operands, classWords, words) {
    eachName(context, classWords, words, (name, state) => {
      const { descriptor } = state;
      context.require(
        context.issuer.hasClauth(descriptor.name),
        `ICH10103I NOT AUTHORIZED TO DEFINE ${name}`,
      );
      const generic = looksGeneric(descriptor, name) && state.genericCommands;
      if (looksGeneric(descriptor, name) && name.endsWith('%*'))
        throw new CommandError(`ICH10313I PROFILE ${name} NOT DEFINED: A NAME MAY NOT END IN %*`);
      const problem = resourceProblem(descriptor, name, generic);
      if (problem !== undefined) throw invalid('ENTITY', name, problem);
      const identity = { class: descriptor.name, name, generic, uacc: descriptor.defaultUacc };
      if (state.profiles.current.has(keyOf(identity)))
        throw new CommandError(`ICH10102I ${name} ALREADY DEFINED TO CLASS ${descriptor.name}`);
      if (descriptor.name === 'GLOBAL') context.classNamed(name);
      if (descriptor.name === 'CDT') checkClassName(context, name);
      const profile = described(
        context,
        operands,
        freshProfile(context, identity, modelOf(context, operands, state)),
      );
      save(context, state, withMembers(context, operands, state, profile), 'ICH10006I');
      if (looksGeneric(descriptor, name) && !generic)
        context.say(
          `ICH10321I ${name} HAS GENERIC CHARACTERS, BUT GENERICS ARE OFF FOR CLASS ${descriptor.name}: A DISCRETE PROFILE IS DEFINED`,
          4,
        );
    });
  },
};

function checkClassName(context: Context, name: string): void {
  if (isReservedClass(name)) throw invalid('ENTITY', name, 'a supplied class has that name');
  if (!/^[A-Z@#$][A-Z0-9@#$]*$/.test(name))
    throw invalid('ENTITY', name, 'a class name is letters, digits, @, # and $');
  if (!/[0-9@#$]/.test(name))
    context.say(
      `IRR52199I CLASS NAME ${name} HAS NO DIGIT OR NATIONAL CHARACTER, AND MAY CLASH WITH A SUPPLIED CLASS`,
      4,
    );
}

export const alterResource: CommandDefinition = {
  name: 'RALTER',
  alias: 'RALT',
  event: 20,
  positional: POSITIONAL,
  keywords: keywords(`${COMMON} DELMEM() GLOBALAUDIT()`),
  run(context, operands, classWords, words) {
    eachName(context, classWords, words, (name, state) => {
      const old = existingProfile(state, name, {}, 'ICH11003I');
      requireAlter(context, operands, old, 'ICH11001I');
      save(
        context,
        state,
        withMembers(context, operands, state, described(context, operands, old)),
        'ICH11009I',
      );
    });
  },
};

export const deleteResource: CommandDefinition = {
  name: 'RDELETE',
  alias: 'RDEL',
  event: 22,
  positional: POSITIONAL,
  keywords: keywords('NOGENERIC'),
  run(context, operands, classWords, words) {
    eachName(context, classWords, words, (name, state) => {
      const finding = operands.flag('NOGENERIC') ? { ...state, genericCommands: false } : state;
      const profile = existingProfile(finding, name, {}, 'ICH12102I');
      context.require(context.issuer.administers(profile), `ICH12103I NOT AUTHORIZED TO DELETE ${name}`);
      save(context, state, profile, 'ICH12002I', false);
    });
  },
};

function withMembers(context: Context, operands: Operands, state: ClassState, profile: Profile): Profile {
  if (!operands.flag('ADDMEM') && !operands.flag('DELMEM')) return profile;
  const idOf = ({ name, volume = '' }: Member): string => `${name}/${volume}`;
  const members = new Map((profile.members ?? []).map((member) => [idOf(member), member]));
  for (const word of operands.words('DELMEM')) {
    const member = memberOf(context, state, profile, word);
    if (!members.delete(idOf(member)))
      context.say(`ICH11004I ${member.name} IS NOT A MEMBER OF ${profile.name}`, 4);
  }
  for (const word of operands.words('ADDMEM')) {
    const member = memberOf(context, state, profile, word);
    if (state.descriptor.name === 'GLOBAL' && member.level === undefined)
      throw invalid('MEMBER', word.raw, 'an entry of the global table is name/level');
    context.require(mayAdd(context, state, member), `ICH11101I NOT AUTHORIZED TO ADD ${member.name}`);
    members.set(idOf(member), member);
  }
  return { ...profile, members: [...members.values()] };
}

/** A new member changes who reaches that resource, so the issuer must control whatever protects it now. */
function mayAdd({ db, issuer }: Context, { descriptor }: ClassState, { name }: Member): boolean {
  if (issuer.special) return true;
  const memberClass = db.classes.get(descriptor.member ?? '');
  if (!memberClass) return descriptor.name !== 'GLOBAL';
  const covering = select(db, memberClass, name, undefined, true);
  return covering
    ? sourcesOf(covering).every((each) => issuer.administers(each))
    : issuer.hasClauth(descriptor.name);
}

function memberOf(context: Context, { descriptor }: ClassState, profile: Profile, word: Word): Member {
  const [first = '', second = '', third = ''] = word.parts;
  const checked = (name: string, problem: string | undefined): string => {
    if (problem !== undefined || name === '') throw invalid('MEMBER', word.raw, problem);
    return name;
  };
  if (descriptor.name === 'PROGRAM')
    return {
      name: checked(foldName(first), undefined),
      volume: foldName(second) || undefined,
      pads: foldName(third) || undefined,
    };
  if (descriptor.name === 'GLOBAL') {
    const target = context.classNamed(profile.name).descriptor;
    const typed = canonicalName(target, first);
    const name = target.name === DATASET && !context.db.options.egn ? toEgn(typed) : typed;
    const level = second === '' ? undefined : choose({ ...word, text: second }, ACCESS_LEVELS, 'MEMBER');
    return { name: checked(name, wildcardProblem(name, GENERAL_NAMES)), level };
  }
  if (descriptor.member !== undefined) {
    const target = context.classNamed(descriptor.member).descriptor;
    const name = canonicalName(target, word.text);
    return { name: checked(name, resourceProblem(target, name, hasWildcards(name, GENERAL_NAMES))) };
  }
  if (!['RACFVARS', 'NODES', 'SECDATA'].includes(descriptor.name))
    throw invalid('MEMBER', word.raw, `profiles of class ${descriptor.name} have no members`);
  return { name: checked(foldName(word.text), undefined) };
}
