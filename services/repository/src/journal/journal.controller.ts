import {
  LEVEL,
  readActivity,
  readHistory,
  readJournal,
  type ActivityRequest,
  type HistoryRequest,
  type JournalPage,
  type JournalRequest,
  type Table,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { entityOf, existing, Reader } from '../lines/reader';
import { countEntries, readEntries, Selection } from './journal';

const PAGE = 200;

@Controller()
export class JournalController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
  ) {}

  @Handles(readJournal)
  async journal(request: JournalRequest, { caller }: Call): Promise<JournalPage> {
    await this.reader.requireJournal(caller, request.library, 'journal', LEVEL.update);
    return readEntries(this.store, Selection.of(request), request.cursor, request.limit ?? PAGE);
  }

  @Handles(readActivity)
  async activity(request: ActivityRequest, { caller }: Call): Promise<Table> {
    await this.reader.requireJournal(caller, request.library, 'activity', LEVEL.updateTestSessions);
    return countEntries(this.store, Selection.of(request), request.by ?? []);
  }

  @Handles(readHistory)
  async history(request: HistoryRequest, { caller }: Call): Promise<JournalPage> {
    const draft = await this.reader.open(caller, request, 'history');
    const { snapshot } = draft;
    const id = entityOf(request.entity);
    const selection = new Selection()
      .entities([id])
      .and('r.library = ANY(?)', snapshot.chain)
      .where(snapshot.leadsHere());
    const page = await readEntries(this.store, selection, request.cursor, request.limit ?? PAGE);
    if (page.entries.length === 0) await existing(draft, id);
    return page;
  }
}
