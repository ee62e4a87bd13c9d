import { ANCHORS } from './racf';

/** A rule on one system option. */
function option(id: string, caption: string, clause: string, operand: string, severity = 'MEDIUM'): string {
  return `RULE RACF-ES-000${id} DOMAIN(OPTIONS) SEVERITY(${severity}) CAPTION('${caption}')
  TEST OPTION SYSTEM(${clause}) MEND('SETROPTS ${operand}')
ENDRULE`;
}

/** A rule on who holds an attribute, system-wide or in a group that owns system data sets. */
function attribute(id: string, name: string, member: string): string {
  return `DOMAIN ${name} SELECT(RACF(CLASS=USER ${name}) RACF_CONNECT(${name} GROUP=SYS%)),
  SUMMARY(RACF(${name} REVOKED) RACF_CONNECT(${name}))
RULE RACF-ES-000${id} DOMAIN(${name}) CAPTION('Only approved users have ${name}'),
  DESCRIPTION('The site member ${member} lists who may hold the attribute, system-wide or in a group SYSn.')
  TEST SYSTEM_WIDE RACF(EXISTS(KEY:POPULATE_STIG_${member}.ID)) MEND('{ALTER} NO${name}'),
    DESCRIPTION('The user is listed in ${member}')
  TEST IN_GROUP RACF_CONNECT(EXISTS(USERID:POPULATE_STIG_${member}.ID)),
    MEND('CONNECT {USERID} GROUP({GROUP}) NO${name}') DESCRIPTION('The user is listed in ${member}')
ENDRULE`;
}

/** By area: its subject, the severity of its gravest control, and the ends of the controls' ids. */
const NOT_EVALUATED: Readonly<Record<string, readonly [string, string, string]>> = {
  CE: ['certificates', 'MEDIUM', '010 020 030'],
  ES: [
    'system libraries, consoles, exits and other resources',
    'HIGH',
    `010 020 030 040 050 060 070 080 140 150 160 180 190 200 210 220 230 240 250 260 270 280 290 300 310 320 330
    340 350 360 365 370 380 390 400 410 420 430 500 540 630 640 680 690 720 750 780 785 850 860`,
  ],
  FT: ['the FTP server', 'MEDIUM', '010 020 030 040 050 065 070 080 090 100 110 120'],
  IC: ['ICSF', 'MEDIUM', '010 020 030 040 050'],
  JS: ['JES2', 'MEDIUM', '010 020 030 040 050 060 070 080 090 100 110 120'],
  OS: [
    'z/OS and its procedures',
    'HIGH',
    `010 020 030 040 050 060 070 080 090 100 110 120 130 140 150 160 170 180 190 200 210 220 240 250 260 270 280
    290 300 310 320 350 360 370 400 410 420 430 440 460 470 490 500 510`,
  ],
  SH: ['the SSH daemon', 'HIGH', '010 020 040 050 060'],
  SL: ['the syslog daemon', 'MEDIUM', '010 020 030'],
  SM: ['DFSMS', 'MEDIUM', '010 020 030 040 050 060'],
  TC: ['TCP/IP', 'MEDIUM', '010 020 030 040 050 065 070 080 100 110'],
  TN: ['the TN3270 server', 'MEDIUM', '020 040 050 060'],
  TS: ['TSO', 'HIGH', '010 020'],
  US: [
    'z/OS UNIX',
    'HIGH',
    '010 020 030 050 060 070 080 090 100 110 120 130 140 150 160 170 180 190 200 220 230 240 250 260',
  ],
  UT: ['the UNIX Telnet server', 'MEDIUM', '010 020 030 040 050'],
  VT: ['VTAM', 'MEDIUM', '010 020'],
};

const notEvaluated = Object.entries(NOT_EVALUATED).map(([area, [subject, severity, ends]]) => {
  const ids = ends.split(/\s+/).map((end) => `RACF-${area}-000${end}`);
  return `RULE RACF-${area}-MANUAL DOMAIN(OPTIONS) SEVERITY(${severity}),
  CAPTION('Not evaluated: ${ids.length} controls on ${subject}')
${ids.map((id) => `  TEST ${id} ASSERT DESCRIPTION('A reviewer checks ${id}')`).join('\n')}
ENDRULE`;
});

export const STIG_RACF = `STANDARD STIG VERSION('V9R4') ESM(RACF),
  DESCRIPTION('The controls of DISA''s STIG for z/OS with RACF that a security database can decide')

DOMAIN OPTIONS SELECT(SYSTEM)

${option('090', 'The FACILITY class is active', 'CLASSACT=FACILITY', 'CLASSACT(FACILITY)')}
${option('100', 'The OPERCMDS class is active', 'CLASSACT=OPERCMDS', 'CLASSACT(OPERCMDS)')}
${option('110', 'The CONSOLE class is active', 'CLASSACT=CONSOLE', 'CLASSACT(CONSOLE)')}
${option('120', 'The TEMPDSN class is active', 'CLASSACT=TEMPDSN', 'CLASSACT(TEMPDSN)')}

DOMAIN BYPASSING SELECT(RACF(CLASS=STARTED (TRUSTED OR PRIVILEGED))) SUMMARY(RACF(STUSER))
RULE RACF-ES-000130 DOMAIN(BYPASSING) CAPTION('Only approved started tasks bypass access checks'),
  DESCRIPTION('The site member TRUSTED lists the procedures that may be trusted. None may be privileged.')
  TEST TRUSTED RACF(NOT TRUSTED OR EXISTS(STPROC:POPULATE_STIG_TRUSTED.ID)),
    DESCRIPTION('A trusted procedure is listed in TRUSTED') MEND('{ALTER} STDATA(TRUSTED(NO))' '{REFRESH}')
  TEST PRIVILEGED RACF(PRIVILEGED=NO) MEND('{ALTER} STDATA(PRIVILEGED(NO))' '{REFRESH}')
ENDRULE

DOMAIN GLOBAL SELECT(SYSTEM RACF_GLOBAL(ACCESS>NONE))
RULE RACF-ES-000170 DOMAIN(GLOBAL) CAPTION('The global access table holds only approved entries'),
  DESCRIPTION('The site member GLOBAL lists the classes that may have entries. In DATASET, OPERCMDS and JESJOBS,'
    'an entry may give users only what is their own.')
  TEST CLASSES SYSTEM(GLOBAL_ALL=NO) DESCRIPTION('Global checking is not on for every class'),
    MEND('SETROPTS NOGLOBAL(*)') ADVICE('Then turn it on again for each approved class.')
  TEST ENTRY RACF_GLOBAL(EXISTS(CLASS:POPULATE_STIG_GLOBAL.ID) (
      CLASS<>(DATASET OPERCMDS JESJOBS)
      OR CLASS=DATASET ENTRY=('&RACUID.**' '&RACUID.*.**' '&RACUID.*')
      OR CLASS=OPERCMDS ENTRY='MVS.MCSOPER.&RACUID' ACCESS<=READ
      OR CLASS=JESJOBS ENTRY=('CANCEL.*.*.&RACUID' 'SUBMIT.*.*.&RACUID'))),
    DESCRIPTION('The class is listed in GLOBAL, and the entry is of a kind that may be approved'),
    MEND('{DELETE}' '{REFRESH}')
ENDRULE

${option('440', 'Every batch job needs a RACF identity', 'BATCHALLRACF=YES', 'JES(BATCHALLRACF)')}
${option('460', 'Every job under the batch monitor needs a RACF identity', 'XBMALLRACF=YES', 'JES(XBMALLRACF)')}
${option('470', 'Access through OPERATIONS is logged', 'OPERAUDIT=YES', 'OPERAUDIT')}
${option('480', 'A third wrong password revokes the user', 'PWDREVOKE=(1 2)', 'PASSWORD(REVOKE(2))')}
${option('520', 'The commands of SPECIAL users are logged', 'SAUDIT=YES', 'SAUDIT')}
${option('530', 'Records and messages give real data set names', 'REALDSN=YES', 'REALDSN')}

RULE RACF-ES-000550 DOMAIN(OPTIONS) CAPTION('The site has set both RVARY passwords')
  TEST OPTION SYSTEM(RVARYSWITCHPWSET=YES RVARYSTATUSPWSET=YES),
    ADVICE('On z/OS, SETROPTS LIST shows it, and SETROPTS RVARYPW sets them.')
ENDRULE

DOMAIN PROFILES SELECT(RACF(CLASS<>(USER GROUP)))
RULE RACF-ES-000560 DOMAIN(PROFILES) SEVERITY(HIGH) CAPTION('No profile is in warning mode'),
  DESCRIPTION('A profile in warning mode logs an access that it should refuse, and allows it.')
  TEST WARNING RACF(WARNING=NO) MEND('{ALTER} NOWARNING' '{REFRESH}')
ENDRULE

${option('570', 'A data set without a profile is refused', 'PROTECTALL=FAILURES', 'PROTECTALL(FAILURES)', 'HIGH')}
${option('580', 'Checks weigh all the groups of a user', 'GRPLIST=YES', 'GRPLIST')}

RULE RACF-ES-000590 DOMAIN(OPTIONS) CAPTION('The protection of tape data sets never expires')
  TEST OPTION SYSTEM(RETPD=99999) ADVICE('On z/OS, SETROPTS LIST shows it, and SETROPTS RETPD(99999) sets it.')
ENDRULE

${option('600', 'Data sets on tape are protected', 'TAPEDSN=YES', 'TAPEDSN')}
${option('610', 'Program control is on', 'WHENPROGRAM=YES', 'WHEN(PROGRAM)')}

${attribute('620', 'AUDITOR', 'AUDITOR')}

DOMAIN BATCH SELECT(RACF(CLASS=USER EXISTS(KEY:POPULATE_STIG_BATCH.ID)))
RULE RACF-ES-000650 DOMAIN(BATCH) CAPTION('Batch users are protected, named and in use'),
  DESCRIPTION('The site member BATCH lists the users under which a scheduler submits jobs.')
  TEST PROTECTED RACF(PROTECTED=YES) MEND('{ALTER} NOPASSWORD NOPHRASE')
  TEST NAME RACF(EXISTS(NAME) NAME<>(UNKNOWN '####################')) DESCRIPTION('The user has a name'),
    ADVICE('Say what the user is for, with ALTUSER and NAME.')
  TEST USED RACF(EXISTS(LJDATE)) DESCRIPTION('The user has been used'),
    ADVICE('Run a job under the user, or delete it.')
ENDRULE

${attribute('660', 'SPECIAL', 'SPECIAL')}

${attribute('670', 'OPERATIONS', 'OPER')}

DOMAIN USERS SELECT(RACF(CLASS=USER))
RULE RACF-ES-000700 DOMAIN(USERS) ${ANCHORS} CAPTION('Every user is fully identified')
  TEST NAME RACF(EXISTS(NAME) NAME<>(UNKNOWN '####################')) DESCRIPTION('The user has a name'),
    ADVICE('Give the name of the person or the task, with ALTUSER and NAME.')
  TEST OWNED RACF(EXISTS(DFLTGRP) EXISTS(OWNER)) DESCRIPTION('The user has a default group and an owner'),
    ADVICE('Give them with ALTUSER, DFLTGRP and OWNER.')
  TEST SECRET RACF(PROTECTED OR EXISTS(PASSDATE) OR EXISTS(PHRDATE)),
    DESCRIPTION('The user is protected, or has a dated password or phrase')
ENDRULE

DOMAIN INTERACTIVE SELECT(RACF(CLASS=USER NOT PROTECTED))
RULE RACF-ES-000710 DOMAIN(INTERACTIVE) ${ANCHORS},
  CAPTION('Users who can sign on do so, and change their password every 60 days')
  TEST USED RACF(EXISTS(LJDATE)) DESCRIPTION('The user has signed on'),
    ADVICE('Have the user sign on, or delete the user.')
  TEST INTERVAL RACF(PASSINT=60 OR MISSING(PASSINT) (CGGRPNM=FTPUSERS OR NAME=:FTP)),
    DESCRIPTION('The interval is 60 days; a user marked as being for FTP may have none'),
    MEND('SETROPTS PASSWORD(INTERVAL(60))' 'PASSWORD USER({KEY}) INTERVAL(60)')
ENDRULE

${option('740', 'Data sets get no automatic discrete profiles', 'ADSP=NO', 'NOADSP')}
${option('760', 'Users are revoked after at most 35 idle days', 'INACTIVE<=35', 'INACTIVE(35)')}

RULE RACF-ES-000770 DOMAIN(OPTIONS) CAPTION('Passwords have eight characters of all kinds')
  TEST RULES SYSTEM(PWDMINLENGTH=8 PWDMIXEDALL=YES) DESCRIPTION('Every rule is LENGTH(8) MIXEDALL(1:8)'),
    MEND('SETROPTS PASSWORD(NORULES)' 'SETROPTS PASSWORD(RULE1(LENGTH(8) MIXEDALL(1:8)))')
  TEST CASE SYSTEM(MIXEDCASE=YES) MEND('SETROPTS PASSWORD(MIXEDCASE)')
  TEST SIGNS SYSTEM(SPECIALCHARS=YES) MEND('SETROPTS PASSWORD(SPECIALCHARS)')
ENDRULE

${option('790', 'A password is kept for at least a day', 'PWDMINCHANGE=1', 'PASSWORD(MINCHANGE(1))')}
${option('800', 'Passwords last 60 days', 'PWDINTERVAL=60', 'PASSWORD(INTERVAL(60))')}
${option('810', 'The last five passwords cannot be used again', 'PWDHISTORY>=5', 'PASSWORD(HISTORY(5))')}

RULE RACF-ES-000820 DOMAIN(OPTIONS) SEVERITY(HIGH) CAPTION('Passwords are protected with KDFAES')
  TEST OPTION SYSTEM(PWDALGORITHM=KDFAES),
    ADVICE('On z/OS, SETROPTS LIST shows it, and SETROPTS PASSWORD(ALGORITHM(KDFAES)) sets it.')
ENDRULE

${option('840', 'Every deleted data set is erased', 'ERASE=ALL', 'ERASE(ALL)')}

CONTROL NOT-EVALUATED,
  DESCRIPTION('These controls need z/OS itself, or what only the site knows, or have no rule here.')
${notEvaluated.join('\n')}
ENDCONTROL

ENDSTANDARD
`;
