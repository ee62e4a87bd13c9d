import { CHANGE, LIBRARY, PRODUCT, USER } from '../common';
import { rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';

export class Inheritor {
  @Text(LIBRARY) library!: string;
  @Text({ list: true, description: 'The entities of which it overrides every line written.' })
  masked!: string[];
}

export class LibraryWrite {
  @Text(LIBRARY) library!: string;
  @Text({ list: true, description: 'Ids such as E:AMOUNT.' }) entities!: string[];
  @Nested(Inheritor, { list: true }) below!: Inheritor[];
}

export class WriteQuestion {
  @Text(USER) user!: string;
  @Text({ ...PRODUCT, optional: true }) product?: string;
  @Text({ ...CHANGE, optional: true }) change?: string;
  @Text({ description: '9999, or a test session.' }) session!: string;
  @Nested(LibraryWrite, { list: true }) writes!: LibraryWrite[];
  @Whole({ optional: true, description: 'For a promotion: the revision of the content carried.' })
  promotes?: number;
  @Flag({ optional: true }) backsOut?: boolean;
}

export class RefusedEntity {
  @Text() entity!: string;
  @Text() library!: string;
  @Whole({ description: 'Which of the ten steps refused.' }) step!: number;
  @Text() reason!: string;
}

export class WriteAnswer {
  @Text({ optional: true, description: 'That of the change, if it exists.' }) product?: string;
  @Nested(RefusedEntity, { list: true }) refused!: RefusedEntity[];
  @Flag({ description: 'Change 999999 lifted a lock.' }) emergency!: boolean;
  @Text({ list: true }) warnings!: string[];
  @Text({ list: true, optional: true, description: 'For a promotion.' }) approvers?: string[];
}

export const checkWrite = rpc('change-control', 'check-write', {
  summary:
    'Whether change control allows a write. The repository asks while it holds the lease on the change.',
  callers: ['repository'],
  timeoutMs: 60_000,
  request: WriteQuestion,
  reply: WriteAnswer,
});
