import { z } from 'zod';
import { manifestSchema, RETIRED_FIELDS } from './schema.ts';
import { formerNames } from './schema-parts.ts';

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The content of `blocklet.schema.json`, for editors. It marks unknown fields, and accepts the legacy spellings. */
export function manifestJsonSchema(): JsonSchema {
  const schema = z.toJSONSchema(manifestSchema, {
    target: 'draft-7',
    io: 'input',
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema instanceof z.ZodObject && !zodSchema.def.catchall) closeObject(zodSchema, jsonSchema);
      if (zodSchema instanceof z.ZodArray && zodSchema.element instanceof z.ZodString) {
        Object.assign(jsonSchema, { type: ['array', 'string'] });
      }
    },
  });
  const retired = Object.fromEntries(RETIRED_FIELDS.map((name) => [name, deprecated('No longer used.')]));
  return { title: 'blocklet.yml', ...schema, properties: { ...schema.properties, ...retired, $schema: {} } };
}

function closeObject(object: z.ZodObject, schema: JsonSchema): void {
  const former = Object.entries(formerNames.get(object) ?? {});
  schema.properties = {
    ...schema.properties,
    ...Object.fromEntries(former.map(([old, name]) => [old, deprecated(`The former name of ${name}.`)])),
  };
  // Dashed and snake-case spellings, and `x-` fields.
  schema.patternProperties = { '[-_]': {} };
  schema.additionalProperties = false;
}

function deprecated(description: string): JsonSchema {
  return { description, deprecated: true };
}
