import {
  approvalWithdrawn,
  approveChange,
  changeApproved,
  LEVEL,
  readChangeContent,
  Refusal,
  reviewChange,
  withdrawApproval,
  type ApprovalRequest,
  type ChangeContent,
  type ChangeName,
  type ChangeReview,
} from '#contracts';
import { all, elementOf, EMERGENCY, one, quorums } from '#dsms';
import { entityId } from '#model';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desks, type Desk } from '../desk';
import { getObject, shown, type Stored } from '../objects/stored';
import { overlaps } from './overlaps';

@Controller()
export class ApprovalsController {
  constructor(private readonly desks: Desks) {}

  @Handles(reviewChange)
  async review(request: ChangeName, call: Call): Promise<ChangeReview> {
    const { change, content } = await this.open(request, call);
    return this.desks.read(call, request, (desk) => reviewOf(desk, change, content));
  }

  @Handles(approveChange)
  async approve(request: ApprovalRequest, call: Call): Promise<ChangeReview> {
    const { change, content } = await this.open(request, call);
    const { revision } = content;
    return this.desks.write(call, request, async (desk) => {
      await checkApprover(desk, change, content);
      if (request.revision !== undefined && request.revision !== revision)
        throw new Refusal(
          'changed-since',
          `The content of change ${change.code} is now at revision ${revision}. Review it again.`,
        );
      await desk.tx.rows(
        `INSERT INTO approvals (object, user_id, revision, comment) VALUES ($1, $2, $3, $4)
         ON CONFLICT (object, user_id) DO UPDATE SET revision = $3, comment = $4, time = now(), voided = false`,
        [change.id, desk.user, revision, request.comment],
      );
      const description = `Approved change ${change.code} at revision ${revision}`;
      await desk.record({
        action: 'C',
        audited: 'approve-change',
        screen: 'C',
        key: change.code,
        part: 'approval',
        description,
        details: { revision },
      });
      await desk.announce(changeApproved, { id: change.code, revision });
      return reviewOf(desk, change, content);
    });
  }

  @Handles(withdrawApproval)
  async withdraw(request: ChangeName, call: Call): Promise<ChangeReview> {
    const { change, content } = await this.open(request, call);
    return this.desks.write(call, request, async (desk) => {
      const gone = await desk.tx.rows(
        'DELETE FROM approvals WHERE (object, user_id) = ($1, $2) RETURNING object',
        [change.id, desk.user],
      );
      if (gone.length === 0)
        throw new Refusal('not-found', `${desk.user} has not approved change ${change.code}.`);
      const description = `Withdrew the approval of change ${change.code}`;
      await desk.record({
        action: 'D',
        audited: 'withdraw-approval',
        screen: 'C',
        key: change.code,
        part: 'approval',
        description,
      });
      await desk.announce(approvalWithdrawn, { id: change.code });
      return reviewOf(desk, change, content);
    });
  }

  /** The repository is asked outside any transaction: its writers need this service's connections. */
  private async open(request: ChangeName, call: Call): Promise<{ change: Stored; content: ChangeContent }> {
    const { access } = this.desks;
    const change = await this.desks.read(call, request, (desk) => {
      desk.require('changes', 1);
      return getObject(desk, 'C', request.number);
    });
    const content = await access.ask(readChangeContent, { product: change.scope, change: change.code });
    for (const { library } of content.work)
      await access.requireLevel(call.caller, LEVEL.read, library, 'review');
    return { change, content };
  }
}

/** An approval that could not count is refused, with the reason. */
async function checkApprover(
  desk: Desk,
  { code, fields }: Stored,
  { authors, work }: ChangeContent,
): Promise<void> {
  const { user, issuer } = desk.caller;
  if (issuer !== undefined)
    throw new Refusal(
      'forbidden',
      `${issuer} issued this token for ${user}, so it cannot approve. Sign on as ${user}.`,
    );
  if (authors.includes(user))
    throw new Refusal(
      'forbidden',
      `${user} wrote part of change ${code}, or issued a token that did, and so cannot approve it.`,
    );
  if (!(await desk.rows('TAG')).some((group) => all(group, 'members').includes(user)))
    desk.require('changes', 3);
  if (code === EMERGENCY) throw new Refusal('conflict', 'Change 999999 is not approved.');
  if (one(fields, 'closed')) throw new Refusal('conflict', `Change ${code} is closed.`);
  if (work.length === 0) throw new Refusal('conflict', `Nothing has been written under change ${code}.`);
}

async function reviewOf(desk: Desk, change: Stored, content: ChangeContent): Promise<ChangeReview> {
  const rows = await desk.tx.rows<{ user: string; time: Date; revision: number; comment: string | null }>(
    'SELECT user_id AS user, time, revision, comment FROM approvals WHERE object = $1 ORDER BY time',
    [change.id],
  );
  const approvals = rows.map((row) => ({
    ...row,
    time: row.time.toISOString(),
    comment: row.comment ?? undefined,
    void: row.revision !== content.revision,
  }));
  const ids = new Set(content.work.flatMap(({ changes }) => changes.map(entityId)));
  const [fields = {}] = await shown(desk, [change]);
  return {
    ...{ product: change.scope, number: change.code, fields, ...content, approvals },
    quorums: quorums(
      await desk.rows('TAG'),
      approvals.filter((each) => !each.void).map(({ user }) => user),
    ),
    warnings: await overlaps(desk.tx, change.id, [...ids].map(elementOf)),
  };
}
