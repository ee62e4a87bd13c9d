import type { ObjectType, Vocabulary } from '../product';
import { held, SENSITIVITY } from '../racf/vocabulary';

/** Bit fields of a logonid. A field's name here has no dash. */
export const LOGONID_FLAGS =
  'ACCOUNT AUDIT CONSULT LEADER MAINT NON-CNCL READALL REFRESH RESTRICT RSRCVLD RULEVLD SECURITY STC TAPE-BLP'.split(
    ' ',
  );

const TYPES: Readonly<Record<string, ObjectType>> = {
  SYSTEM: {
    fields: held({
      text: 'MODE MODE_NORULE MODE_NOMODE',
      flag: 'SAF PSWDALPH PSWDNMIC',
      number: 'MINPSWD PASSLMT PSWDMAX PSWDMIN PSWDHIST',
    }),
  },
  ACF2_LID: {
    fields: held({
      text: 'LID NAME UID SCPLIST',
      flag: `USABLE ${LOGONID_FLAGS.join(' ').replaceAll('-', '')}`,
      number: 'MAXDAYS_EFFECTIVE IDLE_DAYS',
    }),
    context: ['NAME'],
  },
  ACF2_ACCESS: {
    fields: new Map([
      ...held({ text: 'LID CLASS RESOURCE SAMPLE THROUGH WHEN', level: 'ACCESS' }),
      ...SENSITIVITY,
    ]),
    classified: true,
    context: ['ACCESS', 'SAMPLE', 'THROUGH', 'WHEN', 'SENSTYPE'],
  },
  SENSITIVE: {
    fields: new Map([
      ...held({ text: 'CLASS RESOURCE SAMPLE THROUGH WHEN', level: 'ACCESS DEFAULT_ACCESS' }),
      ...SENSITIVITY,
    ]),
    classified: true,
    context: ['SAMPLE', 'THROUGH', 'WHEN', 'SENSTYPE'],
  },
};

export const ACF2: Vocabulary = {
  esm: 'ACF2',
  types: new Map(Object.entries(TYPES)),
  idType: 'ACF2_LID',
  operand: (value) => (/^[A-Z0-9@#$.]+$/.test(value) ? value : undefined),
};
