import { foldName } from '#saf';
import { CHARACTER_KINDS, type ClassDescriptor } from '../classes';
import { DATASET, firstQualifier } from '../model';
import { DATA_SET_NAMES, GENERAL_NAMES, hasWildcards, type Dialect } from './pattern';

export const USER_ID = /^[A-Z0-9@#$]{1,8}$/;
export const GROUP_NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;

export function dialectOf(className: string): Dialect {
  return className === DATASET ? DATA_SET_NAMES : GENERAL_NAMES;
}

/** A resource or profile name as its class keeps it. Pacbase's `£££` is `###` in the US code page. */
export function canonicalName(descriptor: ClassDescriptor | undefined, name: string): string {
  const folded = descriptor?.mixedCase ? name : foldName(name);
  return folded.length === 4 && folded.endsWith('£££') ? `${folded.charAt(0)}###` : folded;
}

/** Under NOEGN a last star takes the rest of the name, which EGN writes with `.**` after it. */
export function toEgn(name: string): string {
  return /[^*]\*$/.test(name) ? `${name}.**` : name;
}

export function fromEgn(name: string): string {
  return name.endsWith('*.**') ? name.slice(0, -3) : name;
}

/** Why a generic name is wrong, if it is. */
export function wildcardProblem(name: string, dialect: Dialect): string | undefined {
  const qualifiers = name.split('.');
  if (qualifiers.filter((each) => each === '**').length > 1) return 'it has ** twice';
  if (qualifiers.some((each) => each !== '**' && each.includes('**'))) return '** must be a whole qualifier';
  if (qualifiers.some((each) => each !== '**' && /\*./.test(each))) return '* must end its qualifier';
  if (dialect.general && name.endsWith('%*')) return 'it may not end in %*';
  if (!dialect.general && /[*%]/.test(firstQualifier(name))) return 'its first qualifier may not be generic';
  return undefined;
}

export function dataSetProblem(name: string): string | undefined {
  if (fromEgn(name).length > 44) return 'it is longer than 44 characters';
  const wrong = name.split('.').find((each) => !/^[A-Z@#$%*][A-Z0-9@#$%*-]{0,7}\*?$/.test(each));
  if (wrong !== undefined)
    return `"${wrong}" is not a qualifier of 1 to 8 characters that starts with a letter`;
  if (!name.includes('.')) return 'it needs two qualifiers';
  return wildcardProblem(name, DATA_SET_NAMES);
}

export function resourceProblem(
  descriptor: ClassDescriptor,
  name: string,
  generic: boolean,
): string | undefined {
  if (name === '') return 'it is empty';
  if (name.length > descriptor.maxLength) return `it is longer than ${descriptor.maxLength} characters`;
  if (/[\s,();']/.test(name)) return 'it holds a blank, a comma, a parenthesis, a semicolon or an apostrophe';
  if (descriptor.name === 'RACFVARS' && !/^&[^.&%*]+$/.test(name))
    return 'a variable is & and 1 to 7 characters';
  const wrong = Array.from(name).find((character, at) => {
    const kinds = at === 0 ? descriptor.first : descriptor.other;
    if (!kinds || (generic && /[*%&.]/.test(character))) return false;
    return !kinds.some((kind) => CHARACTER_KINDS[kind]?.test(character));
  });
  if (wrong !== undefined) return `class ${descriptor.name} does not allow "${wrong}" there`;
  return generic ? wildcardProblem(name, GENERAL_NAMES) : undefined;
}

/** Whether a name would be generic in its class, were generics on. */
export function looksGeneric(descriptor: ClassDescriptor, name: string): boolean {
  return descriptor.generics && hasWildcards(name, dialectOf(descriptor.name));
}
