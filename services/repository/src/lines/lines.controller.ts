import { pinContext, readLines, type LibraryContext, type Lines, type PinnedContext } from '#contracts';
import { Handles, Store } from '#platform';
import { Controller } from '@nestjs/common';
import { openContext, readTimeline, sessionName, sessionNumber } from '../network/context';
import { readLayers, visibleLines } from './versions';

/** What other services read. They have checked their own caller's level. */
@Controller()
export class LinesController {
  constructor(private readonly store: Store) {}

  @Handles(pinContext)
  async pin(request: LibraryContext): Promise<PinnedContext> {
    const timeline = await readTimeline(this.store);
    const { library, session, base, revision } = await openContext(this.store, request, timeline.revision);
    const name = sessionName(session);
    return {
      library,
      session: name,
      revision: session.state === 'frozen' ? base : revision,
      stamp: name ?? sessionNumber(timeline.session),
    };
  }

  @Handles(readLines)
  async read(request: PinnedContext): Promise<Lines> {
    return {
      lines: visibleLines(
        await readLayers(this.store, await openContext(this.store, request, request.revision)),
      ),
    };
  }
}
