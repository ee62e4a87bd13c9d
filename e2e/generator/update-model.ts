import {
  CREATED_NUMBER,
  FIELD_SIZE,
  isNumber,
  LIMIT,
  NUMBER_SIZE,
  TABLE,
  type Design,
  type Field,
} from '#samples';

// What a made-up update must give, worked out a key at a time with maps, and not as the COBOL goes about it.

const ACTIONS = { C: 'create', M: 'modify', D: 'delete' };
type Master = Record<string, string | number>;

function parse(record: string, { levels, types, fields }: Design) {
  const typed = types.length > 0 ? 1 : 0;
  const type = typed ? Number(record[levels + 1]) : 0;
  const own = [
    ...fields.filter((field) => field.type === 0),
    ...fields.filter((field) => typed && field.type === type),
  ];
  const start = levels + typed + 2;
  return {
    key: record.slice(0, levels),
    sequence: record[levels],
    type,
    action: ACTIONS[record[start - 1]],
    values: own.map((field, index): [Field, string] => [
      field,
      record.slice(start + index * FIELD_SIZE).slice(0, FIELD_SIZE),
    ]),
  };
}
type Movement = ReturnType<typeof parse>;

function isRight([field, value]: [Field, string], action: string) {
  const presence = field.presence[action];
  if (value.trim() === '') return presence !== 'required';
  if (presence === 'forbidden') return false;
  const shape = { alphabetic: /^[A-Z ]+$/, numeric: /^\d+$/, 'leading-blanks': /^ *\d+$/ }[field.class];
  if (!shape.test(value)) return false;
  return field.check === 'limit' ? Number(value) <= LIMIT : field.check !== 'table' || TABLE.includes(value);
}

function isValid(records: Movement[], { types }: Design) {
  const present = records.map(({ type }) => type);
  const last = records.at(-1)?.action;
  return (
    new Set(present).size === records.length &&
    records.every(
      ({ type, action, values }) =>
        action &&
        type <= types.length &&
        types[type - 1]?.[action] !== 'forbidden' &&
        values.every((value) => isRight(value, action)),
    ) &&
    types.every((rule, index) => rule[last] !== 'required' || present.includes(index + 1))
  );
}

/** The master after a key's transactions; the original one if any of them is wrong. */
function afterGroup(original: Master | undefined, movements: Movement[], design: Design) {
  const area: Master = { ...(original ?? Object.fromEntries(design.fields.map(({ code }) => [code, '']))) };
  let exists = original !== undefined;
  for (const sequence of new Set(movements.map((each) => each.sequence))) {
    const records = movements.filter((each) => each.sequence === sequence);
    if (!isValid(records, design) || (records[0].action === 'create') === exists) return original;
    for (const { action, values } of records) {
      if (action === 'create' && !exists)
        for (const { code } of design.fields.filter(isNumber)) area[code] = CREATED_NUMBER;
      if (action !== 'modify') exists = action === 'create';
      for (const [field, value] of values) {
        if (value.trim() === '' || (action === 'delete' && field.type === 0)) continue;
        const sign = field.mode === 'add' ? 1 : -1;
        if (field.mode === 'replace') area[field.code] = isNumber(field) ? Number(value) : value;
        else area[field.code] = Math.abs(Number(area[field.code]) + sign * Number(value));
      }
    }
  }
  return exists ? area : undefined;
}

export function expectedUpdate(design: Design, inputs: Record<string, string[]>) {
  const { levels, fields } = design;
  const size = (field: Field) => (isNumber(field) ? NUMBER_SIZE : FIELD_SIZE);
  const masters = new Map(
    inputs.MASTER.map((record) => {
      let at = levels;
      return [
        record.slice(0, levels),
        Object.fromEntries(fields.map((field) => [field.code, record.slice(at, (at += size(field)))])),
      ];
    }),
  );
  const movements = inputs.MOVES.map((record) => parse(record, design));
  const keys = [...new Set([...masters.keys(), ...movements.map(({ key }) => key)])].sort();
  const after = keys.flatMap((key) => {
    const master = afterGroup(
      masters.get(key),
      movements.filter((each) => each.key === key),
      design,
    );
    return master ? [{ key, master }] : [];
  });
  const text = (master: Master) =>
    fields.map((field) =>
      isNumber(field)
        ? String(master[field.code]).padStart(NUMBER_SIZE, '0')
        : String(master[field.code]).padEnd(FIELD_SIZE),
    );
  const sums = (prefix: string) =>
    fields
      .filter(isNumber)
      .map(({ code }) =>
        after
          .filter(({ key }) => key.startsWith(prefix))
          .reduce((sum, { master }) => sum + Number(master[code]), 0),
      );
  const printed = after.flatMap(({ key }, index) => [
    ['DETAIL', ...sums(key)],
    ...design.totals
      .filter((level) => !after[index + 1]?.key.startsWith(key.slice(0, level)))
      .map((level) => [`TOTAL${level}`, ...sums(key.slice(0, level))]),
  ]);
  return {
    result: after.map(({ key, master }) => (key + text(master).join('')).trimEnd()),
    report: [...printed, ['GRAND', ...sums('')]].map((line) => line.join(' ')),
  };
}
