// Runs the standard validators on the two descriptions in a folder. They are ES modules, which Jest does not load.
import { Parser } from '@asyncapi/parser';
import { Validator } from '@seriousme/openapi-schema-validator';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (name) => JSON.parse(readFileSync(join(process.argv[2], `${name}.json`), 'utf8'));

async function openapi(document) {
  const { valid, errors } = await new Validator().validate(document);
  return valid ? [] : [errors].flat();
}

/** Errors and warnings. The rest is advice, such as that a later version of AsyncAPI exists. */
async function asyncapi(document) {
  const found = await new Parser().validate(document);
  return found
    .filter(({ severity }) => severity <= 1)
    .map(({ message, path }) => `${path.join('.')}: ${message}`);
}

const [http, events] = [read('openapi'), read('asyncapi')];
delete http.components.schemas.Problem;
events.operations = { replay: { ...events.operations.replay, action: 'listen' } };
console.log(
  JSON.stringify({
    openapi: await openapi(read('openapi')),
    asyncapi: await asyncapi(read('asyncapi')),
    brokenOpenapi: (await openapi(http)).length > 0,
    brokenAsyncapi: (await asyncapi(events)).length > 0,
  }),
);
