import { validators as library, type Validators } from './validators';

type Rule = ReturnType<ReturnType<Validators['getMetadataStorage']>['getTargetValidationMetadatas']>[number];
type Test = (message: object, value: unknown) => boolean;

interface Plan {
  readonly property: string;
  /** IsOptional, and any other reason to leave the property alone. */
  readonly conditions: readonly Test[];
  readonly tests: readonly Test[];
}

const plans = new WeakMap<object, readonly Plan[]>();

/**
 * True if class-validator would find nothing wrong. It runs the same validators, but looks them up once a
 * class, where validateSync searches all that are registered for each object. False only means: ask validateSync.
 */
export function isPlainlyValid(message: object): boolean {
  return planOf(message).every(({ property, conditions, tests }) => {
    const value = (message as Record<string, unknown>)[property];
    return (
      !conditions.every((applies) => applies(message, value)) || tests.every((test) => test(message, value))
    );
  });
}

function planOf({ constructor }: object): readonly Plan[] {
  const known = plans.get(constructor);
  if (known) return known;
  const storage = library().getMetadataStorage();
  const grouped = storage.groupByPropertyName(
    storage.getTargetValidationMetadatas(constructor, '', false, false),
  );
  const plan = Object.entries(grouped).map(([property, rules]) => ({
    property,
    conditions: rules.filter(isCondition).map((rule) => rule.constraints[0] as Test),
    tests: rules.filter((rule) => !isCondition(rule)).map((rule) => testOf(rule, constructor.name)),
  }));
  plans.set(constructor, plan);
  return plan;
}

function isCondition({ type }: Rule): boolean {
  return type === library().ValidationTypes.CONDITIONAL_VALIDATION;
}

function testOf(
  { type, each, constraintCls, constraints, propertyName: property }: Rule,
  targetName: string,
): Test {
  if (type === library().ValidationTypes.NESTED_VALIDATION) return (_message, value) => nested(value);
  if (type !== library().ValidationTypes.CUSTOM_VALIDATION) return () => false;
  const validators = library()
    .getMetadataStorage()
    .getTargetValidatorConstraints(constraintCls)
    .map(({ instance }) => instance);
  const passes: Test = (object, value) =>
    validators.every(
      (validator) => validator.validate(value, { targetName, property, object, value, constraints }) === true,
    );
  return (message, value) =>
    each && Array.isArray(value) ? value.every((item) => passes(message, item)) : passes(message, value);
}

function nested(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(nested);
  return typeof value === 'object' && value !== null && isPlainlyValid(value);
}
