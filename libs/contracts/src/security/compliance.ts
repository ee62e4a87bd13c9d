import { Page, PageRequest, SourceText } from '../common';
import { event, LONG_TIMEOUT_MS, rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import { REALM, SOME_REALM } from './common';
import { RealmName } from './realms';

const RULE_RESULTS = ['NONCOMPLIANT', 'UNDECIDED', 'COMPLIANT', 'N/A'] as const;
export const FINDING_RESULTS = [...RULE_RESULTS, 'EXEMPT', 'GONE'] as const;
type RuleResult = (typeof RULE_RESULTS)[number];
type FindingResult = (typeof FINDING_RESULTS)[number];
const SEVERITIES = ['HIGH', 'MEDIUM', 'LOW'] as const;
export const REPORT_FORMATS = ['text', 'json', 'html'] as const;

const STANDARD_NAME = { maxLength: 64 };
const MEMBER = { pattern: /^[A-Za-z][A-Za-z0-9]{0,7}$/, expected: 'a letter and up to 7 letters or digits' };
const MAX_TEXT = 1_000_000;

export class StandardSummary {
  @Text() name!: string;
  @Text() version!: string;
  @Text({ optional: true }) description?: string;
  @Text({ description: 'The security product that it is written for, such as RACF.' }) esm!: string;
  @Whole() rules!: number;
  @Text({ list: true, description: 'The site members that it reads.' }) members!: string[];
  @Text({ raw: true, description: 'Its CARLa.' }) source!: string;
}

export class StandardsRequest {
  @Text(SOME_REALM) realm?: string;
}

export class StandardList {
  @Nested(StandardSummary, { list: true }) standards!: StandardSummary[];
}

export const listStandards = rpc('security', 'list-standards', {
  summary: "The shipped standards for a realm's security product.",
  http: { method: 'GET', path: '/v1/compliance/standards' },
  request: StandardsRequest,
  reply: StandardList,
});

export class ComplianceCounts {
  @Whole() noncompliant!: number;
  @Whole() undecided!: number;
  @Whole() compliant!: number;
  @Whole() notApplicable!: number;
  @Whole() exempt!: number;
}

export class ComplianceRuleResult {
  @Text() rule!: string;
  @Text({ optional: true }) control?: string;
  @Text({ optional: true }) caption?: string;
  @Text({ optional: true }) description?: string;
  @Text({ oneOf: SEVERITIES }) severity!: (typeof SEVERITIES)[number];
  @Text({ oneOf: RULE_RESULTS }) result!: RuleResult;
  @Text({ oneOf: RULE_RESULTS, optional: true, description: 'Its result in the run before.' })
  before?: RuleResult;
  @Nested(ComplianceCounts) findings!: ComplianceCounts;
  @Whole({ description: 'Findings whose change is new.' }) added!: number;
  @Whole({ description: 'Findings whose change is resolved.' }) resolved!: number;
}

export class ComplianceRunName {
  @Whole({ minimum: 1 }) run!: number;
}

export class ComplianceRunSummary extends ComplianceRunName {
  @Text() realm!: string;
  @Text() standard!: string;
  @Text() version!: string;
  @Text({ optional: true }) description?: string;
  @Text() user!: string;
  @Text() time!: string;
  @Text({ oneOf: RULE_RESULTS, description: 'The worst of its rules.' }) result!: RuleResult;
  @Nested(ComplianceCounts, { description: 'Rules, by result.' }) totals!: ComplianceCounts;
  @Nested(ComplianceCounts, { description: 'Findings, by result.' }) findings!: ComplianceCounts;
  @Whole({ optional: true, description: 'The run of this standard and realm that it is compared with.' })
  previous?: number;
  @Whole() added!: number;
  @Whole() resolved!: number;
  @Text({ list: true, description: 'What a reader must know to weigh the results.' }) notes!: string[];
}

export class ComplianceRun extends ComplianceRunSummary {
  @Nested(ComplianceRuleResult, { list: true }) rules!: ComplianceRuleResult[];
}

export class ComplianceRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({ ...STANDARD_NAME, optional: true, description: 'A shipped standard. Give this or file.' })
  standard?: string;
  @Nested(SourceText, { optional: true, description: "A STANDARD of the site's own, in CARLa." })
  file?: SourceText;
  @Flag({
    optional: true,
    description: "The caller vouches that an imported realm has been given all the site's options.",
  })
  trustOptions?: boolean;
}

export const runCompliance = rpc('security', 'run-compliance', {
  summary: 'Tests a realm against a standard, and keeps the run.',
  http: { method: 'POST', path: '/v1/compliance/runs', status: 201, location: '/v1/compliance/runs/{run}' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ComplianceRequest,
  reply: ComplianceRun,
});

export class ComplianceRunsRequest extends PageRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({ ...STANDARD_NAME, optional: true }) standard?: string;
}

export class ComplianceRunPage extends Page {
  @Nested(ComplianceRunSummary, { list: true }) runs!: ComplianceRunSummary[];
}

export const listComplianceRuns = rpc('security', 'list-compliance-runs', {
  summary: "A realm's runs, newest first.",
  http: { method: 'GET', path: '/v1/compliance/runs' },
  request: ComplianceRunsRequest,
  reply: ComplianceRunPage,
});

export const readComplianceRun = rpc('security', 'read-compliance-run', {
  summary: 'A run, with the result of each rule.',
  http: { method: 'GET', path: '/v1/compliance/runs/{run}' },
  request: ComplianceRunName,
  reply: ComplianceRun,
});

export const deleteComplianceRun = rpc('security', 'delete-compliance-run', {
  summary: 'Deletes a run and its findings.',
  http: { method: 'DELETE', path: '/v1/compliance/runs/{run}' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ComplianceRunName,
  reply: ComplianceRunName,
});

export class ComplianceEvidence {
  @Text() field!: string;
  @Text({ optional: true, description: 'Absent when the field has none, or it is not known.' })
  value?: string;
  @Flag({ optional: true }) unknown?: boolean;
}

export class ComplianceFinding {
  @Text() rule!: string;
  @Text() test!: string;
  @Text({ description: 'The type of the object, such as SYSTEM or RACF.' }) type!: string;
  @Text() object!: string;
  @Text({ oneOf: FINDING_RESULTS, description: 'GONE: it was open, and the rule no longer selects it.' })
  result!: FindingResult;
  @Text({ description: 'What the test asks for.' }) expected!: string;
  @Nested(ComplianceEvidence, { list: true }) evidence!: ComplianceEvidence[];
  @Text({ optional: true, description: 'Why it is UNDECIDED.' }) reason?: string;
  @Text({ list: true, description: 'The commands that would mend it.' }) mend!: string[];
  @Text({ optional: true, description: 'What to do where no command alone would.' }) advice?: string;
  @Text({ optional: true, oneOf: ['new', 'resolved'], description: 'Since the run before.' })
  change?: 'new' | 'resolved';
  @Text({ optional: true, oneOf: FINDING_RESULTS, description: 'With a change, its result if it was open.' })
  before?: FindingResult;
}

export class FindingsRequest extends PageRequest {
  @Whole({ minimum: 1 }) run!: number;
  @Text({ ...STANDARD_NAME, optional: true, description: 'A rule, or a control.' }) rule?: string;
  @Text({ oneOf: FINDING_RESULTS, optional: true }) result?: FindingResult;
  @Flag({ optional: true, description: 'Only those that changed since the run before.' }) changed?: boolean;
}

export class FindingPage extends Page {
  @Nested(ComplianceFinding, { list: true }) findings!: ComplianceFinding[];
}

export const listFindings = rpc('security', 'list-findings', {
  summary: "A run's findings: by rule, and the worst first.",
  http: { method: 'GET', path: '/v1/compliance/runs/{run}/findings' },
  request: FindingsRequest,
  reply: FindingPage,
});

export class ComplianceReportRequest extends ComplianceRunName {
  @Text({ oneOf: REPORT_FORMATS, optional: true, description: 'text by default.' })
  format?: (typeof REPORT_FORMATS)[number];
  @Text({ ...STANDARD_NAME, optional: true, description: 'Only this rule, or this control.' }) rule?: string;
  @Text({
    oneOf: [...FINDING_RESULTS, 'ALL', 'CHANGED'],
    optional: true,
    description: 'The findings to list; by default NONCOMPLIANT, UNDECIDED and those that changed.',
  })
  show?: FindingResult | 'ALL' | 'CHANGED';
}

export class ComplianceReport {
  @Text({ raw: true }) text!: string;
}

export const readComplianceReport = rpc('security', 'read-compliance-report', {
  summary: 'A run as text, as JSON, or as an HTML page that needs no other file.',
  http: { method: 'GET', path: '/v1/compliance/runs/{run}/report' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ComplianceReportRequest,
  reply: ComplianceReport,
});

export class ComplianceRunEnded extends ComplianceRunName {
  @Text() realm!: string;
  @Text() standard!: string;
}

export const complianceRunEnded = event(
  'security',
  'compliance-run.ended',
  ComplianceRunEnded,
  'A realm was tested against a standard.',
);

export class SiteMemberName {
  @Text(REALM) realm!: string;
  @Text(MEMBER) member!: string;
}

export class SiteMemberText extends SiteMemberName {
  @Text({ raw: true, maxLength: MAX_TEXT, description: 'SIMULATE statements for CLASSIFY, else ids.' })
  text!: string;
}

export class SiteMember extends SiteMemberText {
  @Whole({ description: 'How many ids, or labels, it holds.' }) entries!: number;
  @Text() user!: string;
  @Text() time!: string;
}

export class SiteMemberList {
  @Nested(SiteMember, { list: true }) members!: SiteMember[];
}

export class SiteMemberSet extends SiteMember {
  @Text({ list: true }) warnings!: string[];
}

export const listSiteMembers = rpc('security', 'list-site-members', {
  summary: "A realm's CLASSIFY member and populations.",
  http: { method: 'GET', path: '/v1/compliance/realms/{realm}/members' },
  request: RealmName,
  reply: SiteMemberList,
});

export const setSiteMember = rpc('security', 'set-site-member', {
  summary: 'Replaces CLASSIFY or a population, if it can be read.',
  http: { method: 'PUT', path: '/v1/compliance/realms/{realm}/members/{member}' },
  request: SiteMemberText,
  reply: SiteMemberSet,
});

export const deleteSiteMember = rpc('security', 'delete-site-member', {
  summary: 'Deletes a site member. What depends on it is then UNDECIDED.',
  http: { method: 'DELETE', path: '/v1/compliance/realms/{realm}/members/{member}' },
  request: SiteMemberName,
  reply: SiteMemberName,
});

export class SiteMemberChanged extends SiteMemberName {
  @Text() user!: string;
}

export const siteMemberChanged = event(
  'security',
  'site-member.changed',
  SiteMemberChanged,
  'CLASSIFY or a population was set or deleted.',
);

/** A member that was never given is absent. */
export class Classification {
  @Text({ optional: true, raw: true }) classify?: string;
  @Text({ optional: true, list: true }) pcipan?: string[];
  @Text({ optional: true, list: true }) pcipancl?: string[];
  @Text({ optional: true, list: true }) pciauth?: string[];
}

export const readClassification = rpc('security', 'read-classification', {
  summary: 'What the realm local calls sensitive, and who may reach its card data.',
  callers: ['alert'],
  request: Empty,
  reply: Classification,
});
