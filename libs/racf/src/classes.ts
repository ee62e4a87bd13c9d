import { DATASET, type Profile } from './model';

export interface ClassDescriptor {
  readonly name: string;
  readonly maxLength: number;
  /** Keys of CHARACTER_KINDS; any character if absent. */
  readonly first?: readonly string[];
  readonly other?: readonly string[];
  readonly defaultUacc: string;
  /** Classes that share it are switched together. */
  readonly posit: string;
  readonly raclist: 'ALLOWED' | 'DISALLOWED' | 'REQUIRED';
  readonly generics: boolean;
  /** The grouping class of a member class, and the member class of a grouping class. */
  readonly group?: string;
  readonly member?: string;
  /** The SAF code when no profile covers a resource. */
  readonly defaultCode: 0 | 4 | 8;
  readonly mixedCase: boolean;
  readonly operations: boolean;
}

export const CHARACTER_KINDS: Readonly<Record<string, RegExp>> = {
  ALPHA: /[A-Za-z]/,
  NUMERIC: /\d/,
  NATIONAL: /[@#$]/,
  SPECIAL: /[^A-Za-z0-9@#$]/,
};

/**
 * `NAME[/GROUPING]:length[:flags]`. R needs RACLIST, X forbids it, N has no generics, O honours OPERATIONS,
 * M keeps case, 8 denies what no profile covers.
 */
const SUPPLIED = `
  DATASET:44:XO PACB:4 PACT:9 PACWORKS:246
  ACCTNUM:39 APPCLU:35 APPCPORT:17 APPCSERV:73:R8 APPCTP:82:R8 APPL:8 CBIND:41:8 CDT:8:RN CFIELD:26:N
  CONSOLE:8:8 CRYPTOZ:246:R CSFKEYS/GCSFKEYS:73:R CSFSERV:246:R DASDVOL/GDASDVOL:6:O DEVICES:39:R
  DIGTCERT:246:MN DIGTCRIT:246 DIGTNMAP:246:N DIGTRING:246:MN DSNADM:246 DSNR:39 EJBROLE/GEJBROLE:246:M
  FACILITY:39 FIELD:26 FSACCESS:44:R GLOBAL:8:XN IBMOPC:60 JESINPUT:8:8 JESJOBS:39:8 JESSPOOL:53:8
  KERBLINK:240:MN LOGSTRM:26 NETCMDS:246 NODES:24:R OPERCMDS:39:R PERFGRP:8 PROGRAM:8:XN PROPCNTL:8:R
  PSFMPL:8:RO8 PTKTDATA:246:R RACFVARS:8:RN RDATALIB:246:R REALM:240 RRSFDATA:246 SDSF/GSDSF:63
  SECDATA:8:N SECLABEL:8:RN8 SERVAUTH:64:R SERVER:41:8 STARTED:39:R SURROGAT:17 TAPEVOL:6:O
  TEMPDSN:39:8 TERMINAL/GTERMINL:8 TSOAUTH:8 TSOPROC:8 UNIXMAP:246 UNIXPRIV:246:R VTAMAPPL:8:R WBEM:246 WRITER:39:8
  XFACILIT/GXFACILI:246:8 ZMFAPLA/GZMFAPLA:246:M ZMFCLOUD:246:M ZOWE:246
  MGMTCLAS:8 STORCLAS:8 VMBATCH:8:O VMCMD:39:O VMMDISK:22:O VMNODE:8:O VMRDR:17:O
  TCICSTRN/GCICSTRN:13 ACICSPCT/BCICSPCT:13 CCICSCMD/VCICSCMD:21 DCICSDCT/ECICSDCT:13 FCICSFCT/HCICSFCT:17
  JCICSJCT/KCICSJCT:17 MCICSPPT/NCICSPPT:17 PCICSPSB/QCICSPSB:17 RCICSRES/WCICSRES:246:M SCICSTST/UCICSTST:25
  AIMS:8 CIMS/DIMS:8 FIMS/HIMS:8 IIMS/JIMS:8 LIMS/MIMS:8 OIMS/WIMS:8 PIMS/QIMS:8 RIMS:8 SIMS/UIMS:8 TIMS/GIMS:8
  MDSNBP/GDSNBP:100 MDSNDB/GDSNDB:100 MDSNPK/GDSNPK:246 MDSNPN/GDSNPN:100 MDSNSM/GDSNSM:100 MDSNTB/GDSNTB:246
  MQADMIN/GMQADMIN:62:8 MQCMDS:22:8 MQCONN:10:8 MQNLIST/GMQNLIST:53:8 MQPROC/GMQPROC:53:8 MQQUEUE/GMQQUEUE:53:8`;

function supplied(entry: string): ClassDescriptor[] {
  const [names = '', length, flags = ''] = entry.split(':');
  const [name = '', group] = names.split('/');
  const descriptor: ClassDescriptor = {
    name,
    group,
    maxLength: Number(length),
    defaultUacc: 'NONE',
    posit: name,
    raclist: flags.includes('R') ? 'REQUIRED' : flags.includes('X') ? 'DISALLOWED' : 'ALLOWED',
    generics: !flags.includes('N'),
    defaultCode: flags.includes('8') ? 8 : 4,
    mixedCase: flags.includes('M'),
    operations: flags.includes('O'),
  };
  if (group === undefined) return [descriptor];
  const grouping = { name: group, group: undefined, member: name, maxLength: 246, generics: false };
  return [descriptor, { ...descriptor, ...grouping, raclist: 'DISALLOWED' }];
}

export const SUPPLIED_CLASSES: ReadonlyMap<string, ClassDescriptor> = new Map(
  SUPPLIED.trim()
    .split(/\s+/)
    .flatMap(supplied)
    .map((descriptor) => [descriptor.name, descriptor]),
);

export function isReservedClass(name: string): boolean {
  return SUPPLIED_CLASSES.has(name) || [DATASET, 'USER', 'GROUP'].includes(name);
}

/** The class that a CDT profile defines. */
export function definedClass({ name, segments }: Profile): ClassDescriptor {
  const info = segments?.CDTINFO ?? {};
  const code = Number(info.DEFAULTRC);
  return {
    name,
    maxLength: Number(info.MAXLENX ?? info.MAXLENGTH ?? 8),
    first: info.FIRST?.split(' '),
    other: info.OTHER?.split(' '),
    defaultUacc: info.DEFAULTUACC === undefined || info.DEFAULTUACC === 'ACEE' ? 'NONE' : info.DEFAULTUACC,
    posit: info.POSIT ?? name,
    raclist:
      info.MEMBER !== undefined || info.RACLIST === 'DISALLOWED'
        ? 'DISALLOWED'
        : info.RACLIST === 'REQUIRED'
          ? 'REQUIRED'
          : 'ALLOWED',
    generics: info.MEMBER === undefined && info.GENERIC !== 'DISALLOWED',
    group: info.GROUP,
    member: info.MEMBER,
    defaultCode: code === 0 || code === 8 ? code : 4,
    mixedCase: info.CASE === 'ASIS',
    operations: info.OPERATIONS === 'YES',
  };
}
