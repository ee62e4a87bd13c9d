import {
  deleteExtraction,
  LEVEL,
  listExtractions,
  Refusal,
  runExtraction,
  saveExtraction,
  type Extraction,
  type ExtractionList,
  type ExtractionRequest,
  type ExtractionResult,
  type LibraryContext,
} from '#contracts';
import { DEFINITION, didYouMean, shapeOf } from '#model';
import { Handles, Store, type Call } from '#platform';
import { TYPES } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { written } from '../audit';
import { Reader, typeLetter } from '../lines/reader';
import { Saved } from '../saved';
import { columnsOf, OWN_COLUMNS, runSaved } from './tables';

const EXTRACTIONS = new Saved<Extraction>('extraction');

/** Searches kept under a name in a library, which those below it also see. */
@Controller()
export class ExtractionsController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
  ) {}

  @Handles(saveExtraction)
  async save(request: Extraction, call: Call): Promise<Extraction> {
    const { library } = await this.reader.open(call.caller, request, 'save-extraction', LEVEL.update);
    refuseIfWrong(request);
    const extraction = { ...request, library, session: undefined };
    return this.store.write(call, async (tx) => {
      await EXTRACTIONS.put(tx, library, request.extraction, extraction);
      await tx.audit(
        written(call.caller, 'save-extraction', library, `Saved the extraction ${request.extraction}`, {}),
      );
      return extraction;
    });
  }

  @Handles(listExtractions)
  async list(request: LibraryContext, { caller }: Call): Promise<ExtractionList> {
    const { snapshot } = await this.reader.open(caller, request, 'list-extractions', LEVEL.update);
    const all = await EXTRACTIONS.list(this.store, snapshot.chain);
    return { extractions: [...new Map(all.map((each) => [each.extraction, each])).values()] };
  }

  @Handles(runExtraction)
  async run(request: ExtractionRequest, call: Call): Promise<ExtractionResult> {
    const found = (await this.list(request, call)).extractions.find(
      (each) => each.extraction === request.extraction,
    );
    if (!found) throw new Refusal('not-found', `There is no extraction ${request.extraction}.`);
    return runSaved(
      await this.reader.open(call.caller, { ...request, view: found.view }, 'run-extraction', LEVEL.update),
      found,
    );
  }

  @Handles(deleteExtraction)
  async delete(request: ExtractionRequest, call: Call): Promise<ExtractionRequest> {
    const { library } = await this.reader.open(call.caller, request, 'delete-extraction', LEVEL.update);
    const { extraction } = request;
    return this.store.write(call, async (tx) => {
      if (!(await EXTRACTIONS.delete(tx, library, extraction)))
        throw new Refusal('not-found', `${library} has no extraction ${extraction} of its own.`);
      await tx.audit(
        written(call.caller, 'delete-extraction', library, `Deleted the extraction ${extraction}`, {}),
      );
      return { library, extraction };
    });
  }
}

function refuseIfWrong(extraction: Extraction): void {
  const { type, kind = DEFINITION } = extraction;
  const letters = type === undefined ? Object.keys(TYPES) : [typeLetter(type)];
  const shapes = letters.flatMap((letter) => shapeOf({ type: letter, kind }) ?? []);
  if (shapes.length === 0) throw new Refusal('invalid-request', `No such entity has a line of kind ${kind}.`);
  const known = [...OWN_COLUMNS, ...shapes.flatMap(({ fields }) => Object.keys(fields))];
  const wrong = columnsOf(extraction).find((column) => !known.includes(column));
  if (wrong !== undefined)
    throw new Refusal(
      'invalid-request',
      `${wrong} is not a column of these lines.${didYouMean(wrong, known)}`,
    );
}
