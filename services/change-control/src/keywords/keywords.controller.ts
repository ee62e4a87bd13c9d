import {
  readThesaurus,
  searchKeywords,
  updateThesaurus,
  type DsmsRows,
  type DsmsWarnings,
  type KeywordResult,
  type KeywordSearch,
  type ThesaurusRequest,
  type ThesaurusUpdate,
} from '#contracts';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desks, eachLine } from '../desk';
import { search } from './search';
import { listKeywords, thesaurusOf, writeKeyword } from './thesaurus';

@Controller()
export class KeywordsController {
  constructor(private readonly desks: Desks) {}

  @Handles(readThesaurus)
  read(request: ThesaurusRequest, call: Call): Promise<DsmsRows> {
    return this.desks.read(call, request, async (desk) => ({
      rows: await listKeywords(desk, request),
      warnings: [],
    }));
  }

  @Handles(updateThesaurus)
  update(request: ThesaurusUpdate, call: Call): Promise<DsmsWarnings> {
    return this.desks.write(call, request, async (desk) => {
      const thesaurus = thesaurusOf(desk, request, 3);
      await eachLine(request.lines, (line) => writeKeyword(desk, thesaurus, line));
      return { warnings: [] };
    });
  }

  @Handles(searchKeywords)
  search(request: KeywordSearch, call: Call): Promise<KeywordResult> {
    return this.desks.read(call, request, (desk) => search(desk, request));
  }
}
