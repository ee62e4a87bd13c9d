import type { Fields, Quorum } from '#dsms';
import { CHANGE } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { ChangeContent } from '../repository/promotions';
import { DsmsScope } from './common';

export class ChangeName extends DsmsScope {
  @Text(CHANGE) number!: string;
}

export class ChangeApproval {
  @Text() user!: string;
  @Text() time!: string;
  @Whole({ description: 'The revision of the content approved.' }) revision!: number;
  @Flag({ description: 'The content has changed since.' }) void!: boolean;
  @Text({ optional: true }) comment?: string;
}

export class ChangeReview extends ChangeContent {
  @Text() product!: string;
  @Text() number!: string;
  @Opaque() fields!: Fields;
  @Nested(ChangeApproval, { list: true }) approvals!: ChangeApproval[];
  @Opaque({ list: true, description: 'Each has group, libraries, needed, approvers and met.' })
  quorums!: Quorum[];
  @Text({ list: true, description: 'Other open changes that touch its entities.' }) warnings!: string[];
}

const path = '/v1/dsms/changes/{number}';

export const reviewChange = rpc('change-control', 'review', {
  summary: "A change's whole difference, the programs it affects, its approvals and its promotions.",
  http: { method: 'GET', path: `${path}/review`, etag: 'revision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ChangeName,
  reply: ChangeReview,
});

export class ApprovalRequest extends ChangeName {
  @Whole({ optional: true, description: 'Refuse unless the content is still at the revision reviewed.' })
  revision?: number;
  @Text({ optional: true, maxLength: 500 }) comment?: string;
}

export const approveChange = rpc('change-control', 'approve', {
  summary: "Approves a change's content as it stands.",
  http: { method: 'PUT', path: `${path}/approval`, ifMatch: 'revision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ApprovalRequest,
  reply: ChangeReview,
});

export const withdrawApproval = rpc('change-control', 'withdraw', {
  summary: "Takes back the caller's approval.",
  http: { method: 'DELETE', path: `${path}/approval` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ChangeName,
  reply: ChangeReview,
});
