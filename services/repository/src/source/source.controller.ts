import {
  applySource,
  exportSource,
  type ApplyReply,
  type ApplyRequest,
  type ExportedSource,
  type ExportRequest,
} from '#contracts';
import { Diagnostics, entityId, readSource } from '#model';
import { Handles, type Call } from '#platform';
import { partsOf } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { Reader } from '../lines/reader';
import { Writer } from '../writes/writer';
import { applyLines } from './apply';
import { exportView } from './export';
import { LargeApply } from './large-apply';

const LINES_A_PART = 30_000;

@Controller()
export class SourceController {
  constructor(
    private readonly reader: Reader,
    private readonly writer: Writer,
  ) {}

  @Handles(exportSource)
  async export(request: ExportRequest, { caller }: Call): Promise<ExportedSource> {
    const { snapshot } = await this.reader.open(caller, request, 'export');
    return { revision: snapshot.revision, text: await exportView(snapshot, request.own ? 'U' : 'C') };
  }

  @Handles(applySource)
  apply(request: ApplyRequest, call: Call): Promise<ApplyReply> {
    const parts = partsOf(request.files, LINES_A_PART);
    if (parts.length > 1)
      return this.writer.transact(call, request, 'apply', (tx) =>
        new LargeApply(this.writer, tx, call.caller, request).run(parts),
      );
    return this.writer.write(call, request, 'apply', async (draft) => {
      const diagnostics = new Diagnostics();
      const { lines, complete } = readSource(request.files, diagnostics);
      const applied = await applyLines(
        draft,
        lines,
        new Set(request.prune && complete ? lines.map(entityId) : []),
      );
      return { ...applied, diagnostics, unchecked: request.unchecked === true || !complete };
    });
  }
}
