import {
  logCheckpoint,
  logKey,
  proveConsistency,
  proveInclusion,
  Refusal,
  reportVerification,
  verificationFailed,
  type ConsistencyProof,
  type ConsistencyRequest,
  type Empty,
  type InclusionProof,
  type InclusionRequest,
  type LogKey,
  type LogStream,
  type SignedCheckpoint,
  type StreamName,
  type VerificationFailure,
} from '#contracts';
import { consistencySpans, inclusionSpans, type Span } from '#merkle';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Rights } from '../rights';
import { stateOf } from '../state';
import { Checkpoints } from './checkpoints';
import { hashesOf } from './nodes';

/** These tell nothing of what a record says, and so leave no record. */
@Controller()
export class ProofsController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly checkpoints: Checkpoints,
  ) {}

  @Handles(logKey)
  async key(_: Empty, { caller }: Call): Promise<LogKey> {
    await this.rights.toReadEither(caller, 'read-log-key');
    return { key: this.checkpoints.key };
  }

  @Handles(logCheckpoint)
  async checkpoint({ stream }: StreamName, { caller }: Call): Promise<SignedCheckpoint> {
    await this.rights.toRead(caller, stream);
    return this.checkpoints.current(stream);
  }

  /** It goes by an event, since a log that is damaged may not carry a record to its readers. */
  @Handles(reportVerification)
  async report({ stream, reason }: VerificationFailure, call: Call): Promise<Empty> {
    await this.rights.toRead(call.caller, stream, 'report-verification');
    return this.store.write(call, async (tx) => {
      await tx.publish(verificationFailed, { stream, reason, user: call.caller.user });
      return {};
    });
  }

  @Handles(proveInclusion)
  async inclusion(
    { stream, number, size: given }: InclusionRequest,
    { caller }: Call,
  ): Promise<InclusionProof> {
    await this.rights.toRead(caller, stream);
    const size = await this.sizeHolding(stream, number, given);
    const index = number - 1;
    const [leafHash = '', ...proof] = await this.hashes(stream, [
      [index, number],
      ...inclusionSpans(index, size),
    ]);
    return { index, size, leafHash, proof };
  }

  @Handles(proveConsistency)
  async consistency(
    { stream, from, size: given }: ConsistencyRequest,
    { caller }: Call,
  ): Promise<ConsistencyProof> {
    await this.rights.toRead(caller, stream);
    const size = await this.sizeHolding(stream, from, given);
    return { from, size, proof: await this.hashes(stream, consistencySpans(from, size)) };
  }

  private async sizeHolding(stream: LogStream, number: number, given: number | undefined): Promise<number> {
    if (given !== undefined && number > given)
      throw new Refusal('invalid-request', `A tree of ${given} records does not reach ${number}.`);
    const { size } = await stateOf(this.store, stream);
    if ((given ?? number) > size)
      throw new Refusal('not-found', `The ${stream} log has only ${size} records.`);
    return given ?? size;
  }

  private async hashes(stream: LogStream, spans: readonly Span[]): Promise<string[]> {
    return (await hashesOf(this.store, stream, spans)).map((hash) => hash.toString('base64'));
  }
}
