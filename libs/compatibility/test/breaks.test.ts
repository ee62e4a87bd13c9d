import { asyncApiBreaks, commandBreaks, openApiBreaks, sourceSchemaBreaks } from '../src';

/** What `breaks` says of a document after an edit. */
function after<T>(
  breaks: (before: never, later: never) => string[],
  document: T,
  edit: (copy: T) => unknown,
): string[] {
  const copy = structuredClone(document);
  edit(copy);
  return breaks(document as never, copy as never);
}

describe('the HTTP description', () => {
  const json = (name: string) => ({
    content: { 'application/json': { schema: { $ref: `#/components/schemas/${name}` } } },
  });
  const thing = () => ({
    type: 'object',
    required: ['name'],
    properties: {
      name: { type: 'string', maxLength: 8 },
      kinds: { type: 'array', items: { enum: ['a', 'b'] } },
    } as Record<string, object>,
  });
  const operation = {
    operationId: 'make',
    parameters: [{ name: 'limit', required: false, schema: {} }],
    requestBody: json('In'),
  };
  const document = {
    paths: { '/things': { post: { ...operation, responses: { 201: json('Out') } as object } } } as const,
    components: { schemas: { In: thing(), Out: thing() } },
  };
  type Edit = (schemas: typeof document.components.schemas, whole: typeof document) => unknown;
  const breaksOf = (edit: Edit) =>
    after(openApiBreaks, document, (copy) => edit(copy.components.schemas, copy));

  it.each<Edit>([
    ({ In }) => (In.properties.more = { type: 'string' }),
    ({ In }) => (In.required = []),
    ({ In }) => (In.properties.name = { type: ['string', 'integer'], maxLength: 9 }),
    ({ Out }) => Out.required.push('kinds'),
    ({ Out }) => (Out.properties.kinds = { type: 'array', items: { enum: ['a', 'b', 'c'] } }),
  ])('may grow (%#)', (edit) => expect(breaksOf(edit)).toEqual([]));

  it.each<[string, Edit]>([
    ['POST /things is gone', (_, whole) => Object.assign(whole, { paths: {} })],
    [
      'POST /things no longer answers 201',
      (_, { paths }) => Object.assign(paths['/things'].post, { responses: { 200: {} } }),
    ],
    [
      'POST /things parameters.limit is now required',
      (_, { paths }) => (paths['/things'].post.parameters[0].required = true),
    ],
    ['POST /things body.kinds is now required', ({ In }) => In.required.push('kinds')],
    ['POST /things body.kinds is gone', ({ In }) => delete In.properties.kinds],
    [
      'POST /things body.kinds[] no longer takes b',
      ({ In }) => (In.properties.kinds = { items: { enum: ['a'] } }),
    ],
    ['POST /things body.name has a lower maxLength', ({ In }) => (In.properties.name = { maxLength: 7 })],
    ['POST /things body.name has another pattern', ({ In }) => (In.properties.name = { pattern: '^A' })],
    ['POST /things answer.name may now be absent', ({ Out }) => (Out.required = [])],
    [
      'POST /things answer.name may now be null',
      ({ Out }) => (Out.properties.name = { type: ['string', 'null'] }),
    ],
  ])('breaks when %s', (message, edit) => expect(breaksOf(edit)).toEqual([message]));
});

test('an event keeps its subject and its members', () => {
  const payload = { allOf: [{}, { properties: { data: { properties: { library: {} } as object } } }] };
  const document = { channels: { made: { address: 'a.made', messages: { made: { payload } } } } };
  expect(after(asyncApiBreaks, document, ({ channels }) => (channels.made.address = 'b'))).toEqual([
    'made is no longer sent on a.made',
  ]);
  expect(
    after(
      asyncApiBreaks,
      document,
      ({ channels }) => (channels.made.messages.made.payload.allOf[1].properties!.data.properties = {}),
    ),
  ).toEqual(['made.data.library is gone']);
});

test('a key of the source format keeps each of its forms', () => {
  const long = { type: 'object', properties: { text: {} } };
  const document = {
    properties: { labels: { additionalProperties: { anyOf: [{ type: 'string' }, long] } } },
  };
  const forms = (copy: typeof document) => copy.properties.labels.additionalProperties.anyOf;
  expect(
    after(sourceSchemaBreaks, document, (copy) => forms(copy).reverse().push({ type: 'array' })),
  ).toEqual([]);
  expect(after(sourceSchemaBreaks, document, (copy) => forms(copy).shift())).toEqual([
    'source.labels.* no longer takes string',
  ]);
});

describe('the commands', () => {
  const style = { takesValue: true, choices: ['classic', 'structured'], default: 'classic' };
  const document = {
    build: {
      arguments: [{ required: true, repeats: true }],
      options: { '--style': style } as Record<string, object>,
    },
  };

  it.each<[string[], (build: typeof document.build) => unknown]>([
    [[], ({ options }) => (options['--json'] = {})],
    [['build --out is now required'], ({ options }) => (options['--out'] = { required: true })],
    [['build --style is gone'], ({ options }) => delete options['--style']],
    [
      ['build --style no longer takes structured'],
      ({ options }) => (options['--style'] = { ...style, choices: ['classic'] }),
    ],
    [
      ['build --style has another default'],
      ({ options }) => (options['--style'] = { ...style, default: 'structured' }),
    ],
    [['build argument 1 can no longer be repeated'], (build) => (build.arguments[0].repeats = false)],
  ])('give %j', (messages, edit) =>
    expect(after(commandBreaks, document, ({ build }) => edit(build))).toEqual(messages),
  );
});
