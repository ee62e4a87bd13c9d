import Ajv2020 from 'ajv/dist/2020';

/** A schema that lists its members is taken to allow no other, so that an undescribed member is found too. */
function closed(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(closed);
  if (typeof node !== 'object' || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, closed(value)]));
  return copy.type === 'object' && copy.properties ? { additionalProperties: false, ...copy } : copy;
}

/** Holds values against an OpenAPI or AsyncAPI document, as it was served. It knows nothing of the contracts. */
export class Described {
  private readonly ajv = new Ajv2020({
    strict: false,
    formats: {
      int64: true,
      uuid: /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/,
      'date-time': /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/,
    },
  });

  constructor(readonly document: Record<string, never>) {
    this.ajv.addSchema({ components: closed(document.components) }, 'document');
  }

  resolve(node) {
    return node?.$ref
      ? node.$ref
          .split('/')
          .slice(1)
          .reduce((at, key) => at[key], this.document)
      : node;
  }

  problems(schema, value: unknown): string[] {
    const validate = schema.$ref ? this.ajv.getSchema(`document${schema.$ref}`) : this.ajv.compile(schema);
    return validate(value)
      ? []
      : validate.errors.map((each) => `${each.instancePath} ${each.message} ${JSON.stringify(each.params)}`);
  }

  operation(id: string) {
    const all = Object.values(this.document.paths).flatMap((methods) => Object.values(methods));
    return all.find(({ operationId }) => operationId === id);
  }

  /** What is wrong with a response. Its status must be one that the operation lists by number. */
  async ofResponse(id: string, response: Response): Promise<string[]> {
    const said = (problem: string) => `${id} ${response.status}: ${problem}`;
    const described = this.resolve(this.operation(id).responses[response.status]);
    const content = described?.content[response.headers.get('content-type').split(';')[0]];
    if (!content) return [said(`is not described: ${await response.text()}`)];
    const headers = Object.entries(described.headers ?? {}).flatMap(([name, header]) => {
      const { required, schema } = this.resolve(header);
      const value = response.headers.get(name);
      return value === null ? (required ? [`lacks ${name}`] : []) : this.problems(schema, value);
    });
    return [...headers, ...this.problems(content.schema, await response.json())].map(said);
  }

  ofEvent(event: { type: string }): string[] {
    const channel = Object.values(this.document.channels).find(({ address }) => address === event.type);
    if (!channel) return [`${event.type} is not described`];
    const { payload } = this.resolve(Object.values(channel['messages'])[0]);
    return this.problems(payload, event).map((problem) => `${event.type}: ${problem}`);
  }
}
