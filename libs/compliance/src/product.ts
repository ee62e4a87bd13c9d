import type { Field, Label } from '#carla';

/** A kind of object that a DOMAIN can select. */
export interface ObjectType {
  readonly fields: ReadonlyMap<string, Field>;
  /** What MEND may put in braces besides fields: ready parts of commands, which each subject supplies. */
  readonly phrases?: readonly string[];
  /** Fields that every finding shows, if they have a value, beside those that its test reads. */
  readonly context?: readonly string[];
  /** Its objects come from the labels. Otherwise a standard gets labels only if it reads SENSTYPE. */
  readonly classified?: boolean;
}

/** What a security product offers to standards. It holds no data, so that a standard can be read without any. */
export interface Vocabulary {
  /** As ESM(...) names it. */
  readonly esm: string;
  readonly types: ReadonlyMap<string, ObjectType>;
  /** The type whose fields a lookup such as ID:NAME gives. */
  readonly idType: string;
  /** A value as one operand of a command; undefined if no command can hold it. */
  readonly operand: (value: string) => string | undefined;
}

/** One object of a type. */
export interface Subject {
  /** Unique in its type, and the same from run to run. Reports show it. */
  readonly key: string;
  /** What the type's fields read. */
  readonly record: object;
  /** By field, why its value cannot be known. A test that needs it is UNDECIDED. */
  readonly unknown?: (field: string) => string | undefined;
  /** Undefined if no command can hold it. It is called only for a finding that needs mending. */
  readonly phrase?: (name: string) => string | undefined;
}

/** A security database at one moment. Later changes to the database do not show in it. */
export interface Snapshot {
  readonly subjects: (type: string) => Iterable<Subject>;
  readonly idNamed: (id: string) => Subject | undefined;
  /** What a reader of the report must know about the data. */
  readonly notes: readonly string[];
}

/** What a snapshot is told of the site. */
export interface Sensitivities {
  readonly labels: readonly Label[];
  /** False when neither CLASSIFY nor the standard says what is sensitive, so that nobody can know. */
  readonly classified: boolean;
}

export const NOT_CLASSIFIED =
  'The site member CLASSIFY has not been given, so it is not known what is sensitive.';

/** A realm as the engine needs it. */
export interface Target {
  readonly vocabulary: Vocabulary;
  readonly snapshot: (sensitivities: Sensitivities) => Snapshot;
}
