import { fieldsOf, member, OF_INPUT, textOf, type Definition, type Kind } from './field';

function held(key: string, width: number, kind: Kind = 'text'): Definition {
  return { kind, width, value: (row) => member(row, key) };
}

const prose = (key: string, width: number): Definition => ({ ...held(key, width), prose: true });
const flag = (key: string): Definition => held(key, 3, 'flag');

function date(key: string): Definition {
  return { kind: 'date', width: 9, value: (row) => Date.parse(textOf(row, key) ?? '') || undefined };
}

/** One record for each user, group, data set profile and general resource profile. */
export const RACF_FIELDS = fieldsOf({
  ...OF_INPUT,
  COMPLEX: { kind: 'text', width: 8, value: ({ complex, ddname }) => complex ?? ddname },
  'CLASS C': held('class', 8),
  'KEY PROFILE': held('key', 44),
  SEGMENT: { kind: 'text', width: 8, value: () => 'BASE' },
  SEGMENTS: held('segments', 8),
  OWNER: held('owner', 8),
  CREADATE: date('created'),
  INSTDATA: prose('data', 40),

  'NAME PGMRNAME': prose('name', 20),
  DFLTGRP: held('defaultGroup', 8),
  'CGGRPNM CONGRPNM': held('connectGroups', 8),
  SPECIAL: flag('special'),
  'OPERATIONS OPER': flag('operations'),
  AUDITOR: flag('auditor'),
  ROAUDIT: flag('roaudit'),
  RESTRICTED: flag('restricted'),
  PROTECTED: flag('protected'),
  UAUDIT: flag('uaudit'),
  'REVOKE REVOKED': flag('revoked'),
  GRPSPEC: held('groupSpecial', 8),
  GRPOPER: held('groupOperations', 8),
  GRPAUD: held('groupAuditor', 8),
  CLAUTH: held('clauth', 8),
  PASSINT: held('interval', 3, 'number'),
  PASSDATE: date('passwordChanged'),
  PHRDATE: date('phraseChanged'),
  'LJDATE LAST_CONNECT_DATE': date('lastAccess'),
  REVOKECT: held('failures', 3, 'number'),
  UID: held('uid', 10, 'number'),

  SUPGROUP: held('superior', 8),
  GID: held('gid', 10, 'number'),

  GENERIC: flag('generic'),
  VOLSER: held('volume', 6),
  UACC: held('uacc', 7, 'level'),
  WARNING: flag('warning'),
  ERASE: flag('erase'),
  LEVEL: held('level', 2, 'number'),
  NOTIFY: held('notify', 8),
  APPLDATA: prose('appldata', 40),
  AUDITS: held('auditSuccess', 7, 'level'),
  AUDITF: held('auditFailures', 7, 'level'),
  USERID: held('ids', 8),
  USERACS: held('levels', 7, 'level'),
  ACL: prose('acl', 16),
  MEMLST: held('members', 44),
  'SENSTYPE SENSITIVITY': {
    kind: 'text',
    width: 11,
    value: (row, { sensitivityOf }) => sensitivityOf?.(textOf(row, 'class') ?? '', textOf(row, 'key') ?? ''),
  },
});
