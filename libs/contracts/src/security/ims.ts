import { rpc, type Rpc } from '../contract';
import { Flag, Nested, Text, Whole, type MessageClass } from '../message';
import { SECRET, SOME_REALM } from './common';

// The lists of values are repeated from #ims, so that a client need not load it. The compiler keeps the two in step.
const TERMINAL_KINDS = ['static', 'dynamic', 'master', 'printer', 'script'] as const;
const LOCK_TYPES = ['LTERM', 'DATABASE', 'PROGRAM', 'TRANSACTION', 'NODE', 'PTERM'] as const;
const AOI_SETTINGS = ['NO', 'YES', 'TRAN', 'CMD'] as const;
const PARTITION_REQUESTS = ['query', 'set', 'change', 'delete'] as const;

const NAME = { pattern: /^[A-Za-z0-9@#$]{1,8}$/, expected: '1 to 8 letters, digits, @, # or $' };
const SOME_NAME = { ...NAME, optional: true };
const VERB = {
  pattern: /^\/?[A-Za-z]{3,12}$/,
  expected: 'the verb alone, such as /DISPLAY or DIS',
  description: 'The verb alone. Its first three letters count.',
};
const SYSTEM = '/v1/security/ims-systems/{system}';
const RECON = '/v1/security/recons/{recon}';
/** Two exits and a password may each take their time. */
const CHECK_MS = 30_000;

export class ImsSystemName {
  @Text({ ...NAME, description: 'Its IMSID, which is also its resource in class APPL.' }) system!: string;
  @Text(SOME_REALM) realm?: string;
}

export class ImsDefinition extends ImsSystemName {
  @Text({ maxLength: 4000, description: 'Such as RCF=A,RVFY=Y,ISIS=R.' }) parameters!: string;
  @Text({ optional: true, raw: true, description: 'SMU input. Its passwords are kept only as hashes.' })
  smu?: string;
}

export class ImsSystemState {
  @Text() system!: string;
  @Text() realm!: string;
  @Text() parameters!: string;
  @Whole({ description: "The relations that SMU's tables hold." }) smuRules!: number;
  @Text({ list: true, description: 'The exits that the service has.' }) exits!: string[];
  @Text({ list: true, optional: true, description: 'What the SMU reader read past.' }) notes?: string[];
}

export const defineImsSystem = rpc('security', 'define-ims-system', {
  summary: "Sets an IMS system's security parameters and SMU tables, in place of any it had.",
  http: { method: 'PUT', path: SYSTEM, upload: true },
  secret: true,
  timeoutMs: 300_000,
  request: ImsDefinition,
  reply: ImsSystemState,
});

export const getImsSystem = rpc('security', 'get-ims-system', {
  summary: "An IMS system's security parameters.",
  http: { method: 'GET', path: SYSTEM },
  request: ImsSystemName,
  reply: ImsSystemState,
});

export const deleteImsSystem = rpc('security', 'delete-ims-system', {
  summary: 'Forgets an IMS system. Checks for it then fail.',
  http: { method: 'DELETE', path: SYSTEM },
  request: ImsSystemName,
  reply: ImsSystemState,
});

export class ImsSafCall {
  @Text() user!: string;
  @Text() class!: string;
  @Text() resource!: string;
  @Text({ description: 'The SAF, RACF and reason codes in hexadecimal, such as 8/08/00.' }) codes!: string;
  @Text({ optional: true }) profile?: string;
}

export class ImsVerdict {
  @Flag() allowed!: boolean;
  @Text({ description: 'What decided: parameters, saf, smu, exit, reverify or sign-on.' }) by!: string;
  @Text() why!: string;
  @Text({ optional: true, description: "IMS's or DBRC's own name for the refusal, such as CD or 0110/0048." })
  code?: string;
  @Text({ list: true, optional: true, description: 'What DBRC prints.' }) messages?: readonly string[];
  @Nested(ImsSafCall, { list: true }) calls!: ImsSafCall[];
  @Text({ list: true, description: 'The ids of the records that it left.' }) records!: string[];
}

export class ImsTerminal {
  @Text(NAME) lterm!: string;
  @Text({ ...SOME_NAME, description: "The LTERM's name by default." }) node?: string;
  @Text({ optional: true, oneOf: TERMINAL_KINDS, description: 'Static by default.' })
  kind?: (typeof TERMINAL_KINDS)[number];
  @Flag({ optional: true, description: 'OPTIONS=SIGNON or NOSIGNON of its TERMINAL macro.' })
  signOn?: boolean;
  @Flag({ optional: true, description: 'The same of its TYPE macro.' }) typeSignOn?: boolean;
}

class ImsInput extends ImsSystemName {
  @Nested(ImsTerminal) terminal!: ImsTerminal;
  @Text({ ...SOME_NAME, description: 'Who has signed on there, if anyone.' }) user?: string;
  @Text({ ...SECRET, optional: true, description: "Typed with the input: the user's own, or SMU's." })
  password?: string;
}

export class ImsLock {
  @Text({ oneOf: LOCK_TYPES }) type!: (typeof LOCK_TYPES)[number];
  @Text(NAME) name!: string;
  @Text({ ...SECRET, optional: true, description: "SMU's password of the object." }) password?: string;
}

export class ImsCommandCheck extends ImsInput {
  @Text(VERB) command!: string;
  @Nested(ImsLock, { optional: true, description: 'The object of /LOCK or /UNLOCK.' }) lock?: ImsLock;
}

export class ImsTransactionCheck extends ImsInput {
  @Text(NAME) transaction!: string;
}

export class ImsSignOnCheck extends ImsSystemName {
  @Text(NAME) user!: string;
  @Text(SECRET) password!: string;
  @Text(NAME) node!: string;
}

export class ImsRegionCheck extends ImsSystemName {
  @Text({ ...NAME, description: 'The user of the region or thread.' }) user!: string;
  @Text(SOME_NAME) agn?: string;
  @Text(SOME_NAME) psb?: string;
  @Text(SOME_NAME) transaction?: string;
  @Text({ ...SOME_NAME, description: 'Where its output goes.' }) lterm?: string;
}

export class ImsOperatorCheck extends ImsSystemName {
  @Text({ oneOf: ['CMD', 'ICMD'] }) call!: 'CMD' | 'ICMD';
  @Text(NAME) transaction!: string;
  @Text(VERB) command!: string;
  @Text({
    optional: true,
    oneOf: AOI_SETTINGS,
    description: "Of the transaction's definition; NO by default.",
  })
  aoi?: (typeof AOI_SETTINGS)[number];
  @Text({ ...SOME_NAME, description: 'Who entered the transaction.' }) user?: string;
}

export class ImsLinkCheck extends ImsSystemName {
  @Text(NAME) transaction!: string;
  @Text(NAME) msname!: string;
  @Flag({ description: 'It came by directed routing.' }) directed!: boolean;
  @Text({ ...SOME_NAME, description: 'Who entered it on the other system.' }) user?: string;
  @Text({ ...SOME_NAME, description: 'The user of the control region.' }) controlUser?: string;
}

function imsCheck<Request extends object>(
  what: string,
  request: MessageClass<Request>,
  summary: string,
): Rpc<Request, ImsVerdict> {
  return rpc('security', `check-ims-${what}`, {
    summary,
    http: { method: 'POST', path: `${SYSTEM}/${what}-checks` },
    secret: ['command', 'transaction', 'sign-on'].includes(what),
    timeoutMs: CHECK_MS,
    request,
    reply: ImsVerdict,
  });
}

export const checkImsCommand = imsCheck(
  'command',
  ImsCommandCheck,
  'Decides a command entered at a terminal.',
);
export const checkImsTransaction = imsCheck(
  'transaction',
  ImsTransactionCheck,
  'Decides a transaction entered at a terminal.',
);
export const checkImsSignOn = imsCheck('sign-on', ImsSignOnCheck, 'Decides /SIGN ON at a terminal.');
export const checkImsRegion = imsCheck(
  'region',
  ImsRegionCheck,
  'Decides what a dependent region or a thread may use.',
);
export const checkImsOperator = imsCheck(
  'operator',
  ImsOperatorCheck,
  "Decides an automated operator's CMD or ICMD call.",
);
export const checkImsLink = imsCheck(
  'link',
  ImsLinkCheck,
  'Decides a transaction that arrives over an MSC link.',
);

export class ReconName {
  @Text({ ...NAME, description: 'A name of your choice for a set of RECON data sets.' }) recon!: string;
  @Text(SOME_REALM) realm?: string;
}

export class ReconChange extends ReconName {
  @Text({ maxLength: 80, description: 'Such as CHANGE.RECON CMDAUTH(SAF,IMSP).' }) command!: string;
}

export class ReconState {
  @Text() recon!: string;
  @Text() realm!: string;
  @Text({ description: 'SAF, EXIT, BOTH or NONE.' }) mode!: string;
  @Text({ optional: true }) hlq?: string;
  @Text({ description: 'The line of LIST.RECON.' }) listing!: string;
}

export const setRecon = rpc('security', 'set-recon', {
  summary: "Sets a RECON's command authorisation.",
  http: { method: 'PUT', path: RECON },
  request: ReconChange,
  reply: ReconState,
});

export const getRecon = rpc('security', 'get-recon', {
  summary: "A RECON's command authorisation.",
  http: { method: 'GET', path: RECON },
  request: ReconName,
  reply: ReconState,
});

export class DbrcPartitionRequest {
  @Text({ oneOf: PARTITION_REQUESTS }) request!: (typeof PARTITION_REQUESTS)[number];
  @Text(NAME) master!: string;
  @Text({ ...SOME_NAME, description: 'The partition, unless the request is about the master.' })
  name?: string;
}

export class DbrcCheck extends ReconName {
  @Text(NAME) user!: string;
  @Text({ optional: true, maxLength: 4000, description: 'Such as LIST.DB DBD(ACCTDB).' }) command?: string;
  @Nested(DbrcPartitionRequest, { optional: true, description: 'In place of a command.' })
  partition?: DbrcPartitionRequest;
  @Text({
    optional: true,
    oneOf: ['utility', 'online'],
    description: 'Online is a /RMx command, which DBRC does not check.',
  })
  origin?: 'utility' | 'online';
}

export const checkDbrcCommand = rpc('security', 'check-dbrc', {
  summary: 'Decides a DBRC command, or a request of the partition utility.',
  http: { method: 'POST', path: `${RECON}/checks` },
  timeoutMs: CHECK_MS,
  request: DbrcCheck,
  reply: ImsVerdict,
});
