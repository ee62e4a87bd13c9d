import { FIELDS, fieldsOf, member, type Definition, type Field, type Kind } from '#carla';
import { quote } from '#racf';
import type { ObjectType, Vocabulary } from '../product';

/** Fields that read the record's member of their own name. */
export function held(kinds: Readonly<Partial<Record<Kind, string>>>): ReadonlyMap<string, Field> {
  const definitions = Object.entries(kinds).flatMap(([kind, names]) =>
    names
      .split(/\s+/)
      .map((name): [string, Definition] => [
        name,
        { kind: kind as Kind, width: 8, value: (row) => member(row, name) },
      ]),
  );
  return fieldsOf(Object.fromEntries(definitions));
}

export const SENSITIVITY = fieldsOf({
  'SENSTYPE SENSITIVITY': { kind: 'text', width: 11, value: (row) => member(row, 'SENSTYPE') },
});
const OF_INPUTS = ['DDNAME', 'RECNO', 'RECORD', 'COMPLEX'];

const TYPES: Readonly<Record<string, ObjectType>> = {
  SYSTEM: {
    fields: held({
      text: 'CLASSACT GENERIC GLOBAL AUDIT RACLIST PROTECTALL ERASE TERMINAL PWDALGORITHM',
      flag: `EGN GRPLIST ADDCREATOR ADSP TAPEDSN INITSTATS REALDSN SAUDIT OPERAUDIT CMDVIOL WHENPROGRAM BATCHALLRACF
        XBMALLRACF EARLYVERIFY GLOBAL_ALL MIXEDCASE SPECIALCHARS RVARYSWITCHPWSET RVARYSTATUSPWSET PWDMIXEDALL PWDALPHANUM`,
      number: 'INACTIVE RETPD PWDINTERVAL PWDHISTORY PWDREVOKE PWDMINCHANGE PWDWARNING PWDMINLENGTH',
    }),
  },
  RACF: {
    fields: new Map([
      ...[...FIELDS.RACF].filter(([name]) => !OF_INPUTS.includes(name)),
      ...SENSITIVITY,
      ...held({ text: 'STPROC STUSER', flag: 'TRUSTED PRIVILEGED', number: 'PASSINT_EFFECTIVE' }),
    ]),
    phrases: ['ALTER', 'REFRESH'],
    context: ['NAME', 'OWNER', 'SENSTYPE'],
  },
  RACF_ACCESS: {
    fields: new Map([...held({ text: 'CLASS PROFILE ID WHEN', level: 'ACCESS' }), ...SENSITIVITY]),
    phrases: ['PERMIT', 'REFRESH'],
    context: ['ACCESS', 'SENSTYPE'],
  },
  RACF_CONNECT: {
    fields: held({ text: 'USERID GROUP AUTHORITY OWNER', flag: 'SPECIAL OPERATIONS AUDITOR REVOKED' }),
  },
  RACF_GLOBAL: {
    fields: new Map([...held({ text: 'CLASS ENTRY', level: 'ACCESS' }), ...SENSITIVITY]),
    phrases: ['DELETE', 'REFRESH'],
    context: ['ACCESS', 'SENSTYPE'],
  },
  SENSITIVE: {
    fields: new Map([
      ...held({ text: 'CLASS RESOURCE PROFILES UNPROTECTED', level: 'ACCESS', flag: 'PROTECTED' }),
      ...SENSITIVITY,
    ]),
    classified: true,
    phrases: ['DEFINE', 'REFRESH'],
    context: ['PROFILES', 'UNPROTECTED', 'SENSTYPE'],
  },
};

/** A value that is not plainly one word goes in apostrophes, so that it can add nothing to the command. */
export function operand(value: string): string | undefined {
  if (/[\p{C}\p{Zl}\p{Zp}]/u.test(value)) return undefined;
  return /^[\w@#$*%&.=-]*[\w@#$*%.]$/.test(value) ? value : quote(value);
}

export const RACF: Vocabulary = {
  esm: 'RACF',
  types: new Map(Object.entries(TYPES)),
  idType: 'RACF',
  operand,
};
