import {
  getRequests,
  printRequests,
  putRequests,
  runBatch,
  runPrint,
  type BatchRequest,
  type BatchResult,
  type Deck,
  type LibraryContext,
  type PrintOrder,
  type StoredRequests,
  type StoredRequestsUpdate,
} from '#contracts';
import { Access, Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Reader } from '../lines/reader';
import { Writer } from '../writes/writer';
import { activity } from './activity';
import { runExtraction } from './extractors';
import { IMPACT_STEPS } from './impact';
import { maintainMessages } from './messages';
import { Printer, printLineOf, requestsName, STORED_REQUESTS } from './print';
import { checkRules, compileRules } from './quality';
import { Run, type Procedure, type Tools } from './run';
import { update } from './update';

/** The others are PACX and its extractors. */
const PROCEDURES: Readonly<Record<string, Procedure>> = {
  UPDT: update,
  UPDP: update,
  EMLD: maintainMessages,
  EMUP: maintainMessages,
  ACTI: activity,
  PQCA: checkRules,
  PQCE: compileRules,
  ...IMPACT_STEPS,
};

@Controller()
export class BatchController {
  private readonly tools: Tools;

  constructor(store: Store, access: Access, reader: Reader, writer: Writer) {
    this.tools = { store, access, reader, writer };
  }

  @Handles(runBatch)
  batch(request: BatchRequest, call: Call): Promise<BatchResult> {
    return (PROCEDURES[request.procedure] ?? runExtraction)(new Run(this.tools, request, call));
  }

  @Handles(runPrint)
  print({ deck }: Deck, call: Call): Promise<BatchResult> {
    return new Printer(new Run(this.tools, { procedure: 'GPRT', deck }, call)).serveDeck();
  }

  @Handles(printRequests)
  async printRequests({ requests, ...context }: PrintOrder, call: Call): Promise<BatchResult> {
    const draft = await this.tools.reader.open(call.caller, context, 'GPRT');
    const printer = new Printer(
      new Run(this.tools, { procedure: 'GPRT', deck: { name: '', text: '' } }, call),
    );
    await printer.serve(
      draft,
      call.caller,
      requests.map((request) => ({ request: printLineOf(request) })),
    );
    return printer.result();
  }

  @Handles(getRequests)
  async requests(context: LibraryContext, { caller }: Call): Promise<StoredRequests> {
    const draft = await this.tools.reader.open(caller, context, 'stored-requests');
    return {
      requests: [...((await STORED_REQUESTS.get(this.tools.store, caller.user, requestsName(draft))) ?? [])],
    };
  }

  @Handles(putRequests)
  async store(
    { requests: given, ...context }: StoredRequestsUpdate,
    { caller }: Call,
  ): Promise<StoredRequests> {
    const draft = await this.tools.reader.open(caller, context, 'stored-requests');
    const requests = given.map((request) => ({ ...request, validated: request.validated ?? true }));
    await STORED_REQUESTS.put(this.tools.store, caller.user, requestsName(draft), requests);
    return { requests };
  }
}
