import { Text, Whole } from './message';

export const LIBRARY = { pattern: /^[A-Za-z0-9]{1,3}$/, expected: '1 to 3 letters or digits' };
export const USER = { pattern: /^[A-Za-z0-9@#$]{1,8}$/, expected: '1 to 8 letters, digits, @, # or $' };
export const SESSION = { pattern: /^\d{4}[HTZhtz]?$/, expected: 'four digits and H or T, such as 0001H' };
export const UUID = { pattern: /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/, expected: 'a UUID' };

/** A library in a session. */
export class LibraryContext {
  @Text(LIBRARY) library!: string;
  @Text({ ...SESSION, optional: true, description: 'The current session by default.' }) session?: string;
}

export class PageRequest {
  @Text({ optional: true, pattern: /^\d{1,15}$/, expected: 'the next of an earlier page' }) cursor?: string;
  @Whole({ optional: true, minimum: 1, maximum: 1000 }) limit?: number;
}

export class Page {
  @Text({ optional: true, description: 'The cursor of the next page; absent on the last.' }) next?: string;
}

export class SourceText {
  @Text({ maxLength: 4096 }) name!: string;
  @Text({ raw: true }) text!: string;
}

export class DiagnosticMessage {
  @Text({ oneOf: ['error', 'warning'] }) severity!: 'error' | 'warning';
  @Text() code!: string;
  @Text() message!: string;
  @Text({ optional: true }) file?: string;
  @Whole({ optional: true }) line?: number;
  @Whole({ optional: true }) column?: number;
  @Text({ optional: true }) entity?: string;
  @Text({ optional: true }) key?: string;
}

export class EntityName {
  @Text({ description: "Pacbase's letter for the entity type." }) type!: string;
  @Text() code!: string;
}

export const ENTITY = {
  pattern: /^[A-Za-z$*]:?[A-Za-z0-9:]{0,14}$/,
  expected: 'a type letter, a colon and a code, such as E:AMOUNT',
};
export const ENTITY_TYPE = {
  pattern: /^(?:[A-Za-z*]|[A-Za-z]{3}|\$(?:[A-Za-z0-9*]{2})?)$/,
  expected: 'a type letter such as E, its three-letter code, or $ and a call code',
};
export const PRODUCT = { pattern: /^[A-Za-z0-9]{1,3}$/, expected: '1 to 3 letters or digits' };
export const CHANGE = { pattern: /^\d{1,6}$/, expected: 'a number of up to six digits' };

export const VIEW_CODES = ['C', 'A', 'U', '>', '<', 'Z', 'I'] as const;
export type ViewCode = (typeof VIEW_CODES)[number];

export class ViewContext extends LibraryContext {
  @Text({ optional: true, oneOf: VIEW_CODES, description: 'Which libraries are read; C by default.' })
  view?: ViewCode;
}

export class EntityRequest extends ViewContext {
  @Text(ENTITY) entity!: string;
}
