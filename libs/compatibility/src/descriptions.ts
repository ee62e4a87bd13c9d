import { listOf, nodeOf, Versions, type Node } from './schemas';

export function sourceSchemaBreaks(before: Node, after: Node): string[] {
  return [...new Set(new Versions(before, after).inputBreaks(before, after, 'source'))];
}

export function asyncApiBreaks(before: Node, after: Node): string[] {
  const versions = new Versions(before, after);
  const later = Object.values(nodeOf(after.channels)).map(nodeOf);
  return Object.values(nodeOf(before.channels)).flatMap((value) => {
    const { address, messages } = nodeOf(value);
    const now = nodeOf(later.find((channel) => channel.address === address)?.messages);
    return Object.entries(nodeOf(messages)).flatMap(([name, message]) =>
      name in now
        ? versions.outputBreaks(versions.earlier(message).payload, versions.later(now[name]).payload, name)
        : `${name} is no longer sent on ${String(address)}`,
    );
  });
}

export function openApiBreaks(before: Node, after: Node): string[] {
  const versions = new Versions(before, after);
  return Object.entries(nodeOf(before.paths)).flatMap(([path, methods]) =>
    Object.entries(nodeOf(methods)).flatMap(([method, operation]) => {
      const at = `${method.toUpperCase()} ${path}`;
      const now = nodeOf(nodeOf(after.paths)[path])[method];
      return now === undefined
        ? `${at} is gone`
        : operationBreaks(versions, nodeOf(operation), nodeOf(now), at);
    }),
  );
}

function operationBreaks(versions: Versions, old: Node, now: Node, at: string): string[] {
  const json = (body: Node): unknown => nodeOf(nodeOf(body.content)['application/json']).schema;
  const asObject = (parameters: readonly Node[]): Node => ({
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [String(name), schema])),
    required: parameters.filter(({ required }) => required === true).map(({ name }) => name),
  });
  const successes = Object.entries(nodeOf(old.responses)).filter(([status]) => status.startsWith('2'));
  return [
    ...(old.operationId === now.operationId ? [] : [`${at} has another operationId`]),
    ...versions.inputBreaks(
      asObject(listOf(old.parameters).map((each) => versions.earlier(each))),
      asObject(listOf(now.parameters).map((each) => versions.later(each))),
      `${at} parameters`,
    ),
    ...versions.inputBreaks(
      json(versions.earlier(old.requestBody)),
      json(versions.later(now.requestBody)),
      `${at} body`,
    ),
    ...successes.flatMap(([status, response]) => {
      const later = nodeOf(now.responses)[status];
      if (later === undefined) return `${at} no longer answers ${status}`;
      return versions.outputBreaks(
        json(versions.earlier(response)),
        json(versions.later(later)),
        `${at} answer`,
      );
    }),
  ];
}
