import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { packageInfo } from '../../common/package-path.js';
import { problemSchema } from './problem.js';
import type { Route } from './route.js';
import { NDJSON } from './send.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const COMMON_REFUSALS = { get: [400, 401, 503], post: [400, 401, 413, 415, 503] };
const PATH_PARAMETER = /:(\w+)/g;

function jsonSchema(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
  const described = z.toJSONSchema(schema, { io });
  delete described.$schema;
  return described;
}

function parametersOf({ method, path, input }: Route): object[] {
  const inPath = [...path.matchAll(PATH_PARAMETER)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string', minLength: 1 },
  }));
  if (method === 'post') return inPath;
  // A parameter is described as what it is parsed into, not as the text that it arrives as.
  const { properties = {}, required = [] } = jsonSchema(input, 'output');
  const inQuery = Object.entries(properties as Record<string, JsonSchema>).map(
    ([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name) && !('default' in schema),
      schema,
    }),
  );
  return [...inPath, ...inQuery];
}

function headersOf({ headers }: Route): object[] {
  const properties = (headers && jsonSchema(headers, 'input').properties) ?? {};
  return Object.entries(properties).map(([name, schema]) => ({ name, in: 'header', schema }));
}

function operationOf(route: Route): object {
  const problem = {
    'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } },
  };
  const refusals = [...COMMON_REFUSALS[route.method], ...(route.refusals ?? [])];
  const content = {
    'application/json': { schema: jsonSchema(route.output, 'output') },
    ...(route.line && { [NDJSON]: { schema: jsonSchema(route.line, 'output') } }),
  };
  return {
    operationId: route.name,
    summary: route.summary,
    parameters: [...parametersOf(route), ...headersOf(route)],
    ...(route.method === 'post' && {
      requestBody: {
        content: { 'application/json': { schema: jsonSchema(route.input, 'input') } },
      },
    }),
    responses: {
      200: { description: 'OK', content },
      // Node itself sends this one, with no body.
      431: { description: 'The URL and the headers together are too long' },
      ...Object.fromEntries(
        refusals.map((status) => [status, { description: STATUS_CODES[status], content: problem }]),
      ),
    },
  };
}

export interface OpenRoute {
  readonly path: string;
  readonly summary: string;
  readonly statuses: readonly number[];
}

export function openApiDocument(
  routes: readonly Route[],
  openRoutes: readonly OpenRoute[],
  needsKey: boolean,
): object {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const path = route.path.replace(PATH_PARAMETER, '{$1}');
    paths[path] = { ...paths[path], [route.method]: operationOf(route) };
  }
  for (const { path, summary, statuses } of openRoutes) {
    const responses = Object.fromEntries(
      statuses.map((status) => [status, { description: STATUS_CODES[status] }]),
    );
    paths[path] = { get: { summary, security: [], responses } };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Usher', ...packageInfo() },
    paths,
    security: needsKey ? [{ apiKey: [] }] : [],
    components: {
      schemas: { Problem: jsonSchema(problemSchema, 'output') },
      securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } },
    },
  };
}
