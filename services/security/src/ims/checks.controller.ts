import {
  checkDbrcCommand,
  checkImsCommand,
  checkImsLink,
  checkImsOperator,
  checkImsRegion,
  checkImsSignOn,
  checkImsTransaction,
  isRecord,
  type DbrcCheck,
  type ImsCommandCheck,
  type ImsLinkCheck,
  type ImsOperatorCheck,
  type ImsRegionCheck,
  type ImsSignOnCheck,
  type ImsSystemName,
  type ImsTransactionCheck,
  type ImsVerdict,
} from '#contracts';
import {
  checkCommand,
  checkDbrc,
  checkLink,
  checkOperatorCall,
  checkRegion,
  checkSignOn,
  checkTransaction,
  type ImsSystem,
  type Verdict,
} from '#ims';
import { Handles, type Call } from '#platform';
import { foldName } from '#saf';
import { Controller } from '@nestjs/common';
import { Inquiries } from './inquiries';
import { ImsSystems } from './systems';

type Asked = ImsSystemName & { user?: string; password?: string; lock?: { password?: string } };

/** The members of a request that keep their case. */
const AS_GIVEN = ['password', 'kind', 'request', 'origin'];

function folded<T extends object>(request: T): T {
  const fold = (value: unknown): unknown =>
    typeof value === 'string' ? foldName(value) : isRecord(value) ? folded(value) : value;
  return Object.fromEntries(
    Object.entries(request).map(([key, value]) => [key, AS_GIVEN.includes(key) ? value : fold(value)]),
  ) as T;
}

@Controller()
export class ImsChecksController {
  constructor(
    private readonly inquiries: Inquiries,
    private readonly systems: ImsSystems,
  ) {}

  @Handles(checkImsCommand)
  command(request: ImsCommandCheck, call: Call): Promise<ImsVerdict> {
    return this.ask('ims-command', request, request.command, call, checkCommand);
  }

  @Handles(checkImsTransaction)
  transaction(request: ImsTransactionCheck, call: Call): Promise<ImsVerdict> {
    return this.ask('ims-transaction', request, request.transaction, call, checkTransaction);
  }

  @Handles(checkImsSignOn)
  signOn(request: ImsSignOnCheck, call: Call): Promise<ImsVerdict> {
    return this.ask('ims-sign-on', request, request.node, call, checkSignOn);
  }

  @Handles(checkImsRegion)
  region(request: ImsRegionCheck, call: Call): Promise<ImsVerdict> {
    const { psb, transaction, lterm, agn, system } = request;
    return this.ask('ims-region', request, psb ?? transaction ?? lterm ?? agn ?? system, call, checkRegion);
  }

  @Handles(checkImsOperator)
  operator(request: ImsOperatorCheck, call: Call): Promise<ImsVerdict> {
    return this.ask(
      'ims-operator',
      request,
      `${request.transaction}.${request.command}`,
      call,
      checkOperatorCall,
    );
  }

  @Handles(checkImsLink)
  link(request: ImsLinkCheck, call: Call): Promise<ImsVerdict> {
    return this.ask('ims-link', request, request.transaction, call, checkLink);
  }

  @Handles(checkDbrcCommand)
  dbrc(given: DbrcCheck, call: Call): Promise<ImsVerdict> {
    const request = folded(given);
    const { recon, realm: name, user } = request;
    const inquiry = { action: 'dbrc-command', realm: name, system: recon, user, resource: recon };
    return this.inquiries.run(inquiry, call, async (host, realm) =>
      checkDbrc(host, await this.systems.recon(realm, recon), request),
    );
  }

  private ask<Request extends Asked>(
    action: string,
    given: Request,
    resource: string,
    call: Call,
    check: (system: ImsSystem, request: Request) => Promise<Verdict>,
  ): Promise<ImsVerdict> {
    const request = folded(given);
    const { system, realm: name, user, password, lock } = request;
    const hasPassword = (password ?? lock?.password) !== undefined;
    const inquiry = { action, realm: name, system, user, resource: foldName(resource), hasPassword };
    return this.inquiries.run(inquiry, call, async (host, realm) =>
      check({ ...(await this.systems.read(realm, system)), host }, request),
    );
  }
}
