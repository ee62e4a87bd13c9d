import { check, isRecord, Refusal, subjects, type ConversationRequest, type Rpc } from '#contracts';
import { Access, Bus, type Call } from '#platform';
import { Injectable } from '@nestjs/common';

type Answer = (request: never, call: Call) => Promise<object>;

function subjectOf(id: string): string {
  return subjects.rpc('dialog', `conversation.${id}`);
}

/** A conversation is a process on one replica. That replica listens under its id, and the others pass its requests on. */
@Injectable()
export class Replicas {
  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
  ) {}

  /** Gives the function that stops listening. */
  offer(id: string, answers: readonly (readonly [Rpc, Answer])[]): () => void {
    return this.bus.serve(
      subjectOf(id),
      async ({ token, source, body }) => {
        const caller = await this.access.verify(token);
        const passed = await body();
        const [rpc, answer] = answers.find(([{ verb }]) => isRecord(passed) && passed.verb === verb) ?? [];
        const checked = rpc && isRecord(passed) ? check(rpc.request, passed.request, 'refuse') : undefined;
        if (!answer || !checked || checked.problems.length > 0)
          throw new Refusal('invalid-request', 'That is no request about a conversation.');
        return answer({ ...checked.message, id } as never, {
          caller,
          source,
          lineCaller: () => Promise.resolve(caller),
        });
      },
      'serve dialog.conversation',
    );
  }

  /** The answer of the replica that has the conversation, or nothing if none has. */
  async pass<Request extends ConversationRequest, Reply extends object>(
    { verb, timeoutMs }: Rpc<Request, Reply>,
    request: Request,
    { caller, source }: Call,
  ): Promise<Reply | undefined> {
    const options = { token: caller.token, source, timeoutMs, callee: 'dialog', mayBeAbsent: true };
    return (await this.bus.request(subjectOf(request.id), { verb, request }, options)) as Reply | undefined;
  }
}
