import { event, rpc } from '../contract';
import { Empty, Text, Whole } from '../message';
import { StreamName } from './streams';

export class LogKey {
  @Text({ description: 'A C2SP verifier key: name+id+base64.' }) key!: string;
}

export const logKey = rpc('log-stream', 'key', {
  summary: 'The public key that verifies checkpoints.',
  http: { method: 'GET', path: '/v1/logs/key' },
  request: Empty,
  reply: LogKey,
});

export class SignedCheckpoint extends StreamName {
  @Whole() size!: number;
  @Text({ description: 'In base64.' }) root!: string;
  @Text({ description: 'The C2SP signed note. Only this proves anything.' }) note!: string;
}

export const logCheckpoint = rpc('log-stream', 'checkpoint', {
  summary: 'A signed checkpoint of the stream as it is now.',
  http: { method: 'GET', path: '/v1/logs/{stream}/checkpoint' },
  request: StreamName,
  reply: SignedCheckpoint,
});

export const checkpointSigned = event(
  'log-stream',
  'checkpoint.signed',
  SignedCheckpoint,
  'A stream has a new checkpoint.',
);

export class VerificationFailure extends StreamName {
  @Text({ maxLength: 1000 }) reason!: string;
}

export const reportVerification = rpc('log-stream', 'report-verification', {
  summary: 'Tells the system that a stream did not verify, which raises alert 1904.',
  http: { method: 'POST', path: '/v1/logs/{stream}/verification-failures', status: 202 },
  request: VerificationFailure,
  reply: Empty,
});

export class FailedVerification extends VerificationFailure {
  @Text({ optional: true, description: 'Who found it; absent if the service did.' }) user?: string;
}

export const verificationFailed = event(
  'log-stream',
  'verification.failed',
  FailedVerification,
  'A stream did not verify, or can no longer be signed.',
);

export class InclusionRequest extends StreamName {
  @Whole({ minimum: 1, description: "The record's number; its leaf index is one less." }) number!: number;
  @Whole({ optional: true, minimum: 1, description: "A checkpoint's size; the stream's by default." })
  size?: number;
}

export class Proof {
  @Whole() size!: number;
  @Text({ list: true, description: 'Hashes in base64, in the order of RFC 6962.' }) proof!: string[];
}

export class InclusionProof extends Proof {
  @Whole() index!: number;
  @Text({ description: 'In base64.' }) leafHash!: string;
}

export const proveInclusion = rpc('log-stream', 'prove-inclusion', {
  summary: 'Proves that a record is in the tree of that size.',
  http: { method: 'GET', path: '/v1/logs/{stream}/proofs/inclusion' },
  request: InclusionRequest,
  reply: InclusionProof,
});

export class ConsistencyRequest extends StreamName {
  @Whole({ minimum: 1, description: "The earlier checkpoint's size." }) from!: number;
  @Whole({ optional: true, minimum: 1, description: "The later one's; the stream's by default." })
  size?: number;
}

export class ConsistencyProof extends Proof {
  @Whole() from!: number;
}

export const proveConsistency = rpc('log-stream', 'prove-consistency', {
  summary: 'Proves that one tree is the start of another.',
  http: { method: 'GET', path: '/v1/logs/{stream}/proofs/consistency' },
  request: ConsistencyRequest,
  reply: ConsistencyProof,
});
