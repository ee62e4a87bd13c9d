import type { ValidationError } from 'class-validator';
import { isPlainlyValid } from './valid';
import { validators, type Validators } from './validators';

export type MessageClass<T extends object = object> = new () => T;
export type Schema = Readonly<Record<string, unknown>>;

/** What a property's decorator knows beyond its validators: enough to build, coerce and document it. */
export interface Property {
  readonly type: 'string' | 'integer' | 'boolean' | 'object';
  readonly optional: boolean;
  /** It is null, and not absent, when it has no value. */
  readonly nullable: boolean;
  readonly list: boolean;
  readonly schema: Schema;
  readonly nested?: MessageClass;
  readonly maxItems?: number;
  /** What its pattern asks for, in words. */
  readonly expected?: string;
}

interface Options {
  readonly optional?: boolean;
  readonly nullable?: boolean;
  readonly list?: boolean;
  readonly maxItems?: number;
  readonly description?: string;
}

const declared = new WeakMap<object, Map<string, Property>>();
/** A class's validators are given to class-validator when its first message is checked. */
const unregistered = new WeakMap<object, ((from: Validators) => void)[]>();

function registerValidators(type: MessageClass | null): void {
  if (!type?.prototype) return;
  registerValidators(Object.getPrototypeOf(type) as MessageClass | null);
  for (const register of unregistered.get(type) ?? []) register(validators());
  unregistered.delete(type);
}

/** A class's properties, with those that it inherits. */
export function propertiesOf(type: MessageClass): ReadonlyMap<string, Property> {
  const parent = Object.getPrototypeOf(type) as MessageClass | null;
  return new Map([...(parent?.prototype ? propertiesOf(parent) : []), ...(declared.get(type) ?? [])]);
}

function property(
  type: Property['type'],
  options: Options & Pick<Property, 'expected'>,
  schema: Schema,
  rules: (from: Validators) => readonly (PropertyDecorator | false)[],
  nested?: MessageClass,
): PropertyDecorator {
  const { optional = false, nullable = false, list = false, maxItems, description, expected } = options;
  return (target, key) => {
    const register = (from: Validators): void => {
      for (const rule of [
        (optional || nullable) && from.IsOptional(),
        list && from.IsArray(),
        maxItems !== undefined && from.ArrayMaxSize(maxItems),
        ...rules(from),
      ]) {
        if (rule) rule(target, key);
      }
    };
    unregistered.set(target.constructor, [...(unregistered.get(target.constructor) ?? []), register]);
    const own = declared.get(target.constructor) ?? new Map<string, Property>();
    declared.set(
      target.constructor,
      own.set(String(key), {
        type,
        optional,
        nullable,
        list,
        nested,
        maxItems,
        expected,
        schema: { ...schema, description },
      }),
    );
  };
}

interface TextOptions extends Options {
  readonly pattern?: RegExp;
  /** What the pattern asks for, in words. */
  readonly expected?: string;
  readonly oneOf?: readonly string[];
  readonly maxLength?: number;
  /** The content of a user's file, which its reader checks. Other text may not hold U+0000, as PostgreSQL cannot store it. */
  readonly raw?: boolean;
}

/** NotContains would split every text to find out. */
const WITHOUT_NUL = {
  name: 'withoutNul',
  validator: { validate: (value: unknown): boolean => typeof value !== 'string' || !value.includes('\0') },
};

export function Text(options: TextOptions = {}): PropertyDecorator {
  const { pattern, expected, oneOf, maxLength, list: each, raw } = options;
  return property(
    'string',
    options,
    { pattern: pattern?.source, enum: oneOf, maxLength },
    ({ IsString, ValidateBy, Matches, IsIn, MaxLength }) => [
      IsString({ each }),
      !raw && ValidateBy(WITHOUT_NUL, { each, message: '$property must be text without NUL characters' }),
      pattern !== undefined &&
        Matches(pattern, { each, message: expected && `$property must be ${expected}` }),
      oneOf !== undefined && IsIn(oneOf, { each }),
      maxLength !== undefined && MaxLength(maxLength, { each }),
    ],
  );
}

export function Whole(
  options: Options & { readonly minimum?: number; readonly maximum?: number } = {},
): PropertyDecorator {
  const { minimum = 0, maximum, list: each } = options;
  return property('integer', options, { minimum, maximum }, ({ IsInt, Min, Max }) => [
    IsInt({ each }),
    Min(minimum, { each }),
    Max(maximum ?? Number.MAX_SAFE_INTEGER, { each }),
  ]);
}

export function Flag(options: Options = {}): PropertyDecorator {
  return property('boolean', options, {}, ({ IsBoolean }) => [IsBoolean({ each: options.list })]);
}

export function Nested(type: MessageClass, options: Options = {}): PropertyDecorator {
  return property(
    'object',
    options,
    {},
    ({ IsObject, ValidateNested }) => [
      IsObject({ each: options.list }),
      ValidateNested({ each: options.list }),
    ],
    type,
  );
}

/** An object whose inside is not checked: free-form details, or bulk data that one service made for another. */
export function Opaque(options: Options = {}): PropertyDecorator {
  return property('object', options, {}, ({ IsObject }) => [IsObject({ each: options.list })]);
}

/** A request or a reply that carries nothing. */
export class Empty {}

export interface Checked<T> {
  readonly message: T;
  readonly problems: readonly string[];
}

/**
 * Builds a message from JSON and validates it. Unknown properties are mistakes in a request; elsewhere
 * they are dropped, since the sender may be a later release.
 */
export function check<T extends object>(
  type: MessageClass<T>,
  plain: unknown,
  unknown: 'refuse' | 'drop',
): Checked<T> {
  const problems: string[] = [];
  if (!isRecord(plain)) return { message: new type(), problems: ['the message must be a JSON object'] };
  const message = build(
    type,
    plain,
    (path) => unknown === 'refuse' && problems.push(`${path} is not a known property`),
    '',
  );
  if (isPlainlyValid(message)) return { message, problems };
  return {
    message,
    problems: [
      ...problems,
      ...describe(validators().validateSync(message, { forbidUnknownValues: false }), ''),
    ],
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const resolved = new WeakMap<MessageClass, ReadonlyMap<string, Property>>();

function build<T extends object>(
  type: MessageClass<T>,
  plain: Record<string, unknown>,
  onUnknown: (path: string) => void,
  path: string,
): T {
  if (!resolved.has(type)) registerValidators(type);
  const properties = resolved.get(type) ?? propertiesOf(type);
  resolved.set(type, properties);
  const message = new type();
  for (const [key, value] of Object.entries(plain)) {
    const known = properties.get(key);
    const inner = (each: unknown): unknown =>
      known?.nested && isRecord(each) ? build(known.nested, each, onUnknown, `${path}${key}.`) : each;
    if (!known) onUnknown(path + key);
    else if (value !== null || known.nullable)
      Reflect.set(
        message,
        key,
        known.nested && Array.isArray(value) ? itemsOf(known, value).map(inner) : inner(value),
      );
  }
  return message;
}

/** A list that is too long is refused for that, and so its items are neither built nor checked. */
function itemsOf({ maxItems = Infinity }: Property, list: readonly unknown[]): readonly unknown[] {
  return list.length > maxItems ? Array<undefined>(maxItems + 1).fill(undefined) : list;
}

/** Values never appear in these sentences, since one may be a secret. */
function describe(errors: readonly ValidationError[], path: string): string[] {
  return errors.flatMap((error) => [
    ...Object.values(error.constraints ?? {})
      .slice(0, 1)
      .map((sentence) => path + sentence),
    ...describe(error.children ?? [], `${path}${error.property}.`),
  ]);
}
