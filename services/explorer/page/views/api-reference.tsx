import type { VNode } from 'preact';
import { type Field, fieldsOf, type OpenApi, type Operation, typeText } from '../open-api.js';

export function ApiReference({ document }: { document: OpenApi }): VNode {
  return (
    <>
      <h1>API reference</h1>
      <p class="lede">
        Version {document.info.version}, from <a href="./openapi.json">openapi.json</a>.
      </p>
      <section class="card">
        {Object.entries(document.paths).flatMap(([path, operations]) =>
          Object.entries(operations).map(([method, operation]) => (
            <details key={method + path}>
              <summary>
                <span class={`method ${method}`}>{method.toUpperCase()}</span>
                <code>{path}</code>
                <span>{operation.summary}</span>
              </summary>
              <Route operation={operation} />
            </details>
          )),
        )}
      </section>
    </>
  );
}

function Route({
  operation: { parameters = [], requestBody, responses },
}: {
  operation: Operation;
}): VNode {
  const given = parameters.map(({ name, in: place, required, schema }) => ({
    name: `${name} (${place})`,
    schema,
    isRequired: required,
  }));
  const statuses = Object.entries(responses).map(
    ([status, { description }]) => `${status} ${description}`,
  );
  return (
    <div class="route">
      <Fields heading="Request" fields={[...given, ...fieldsOf(requestBody)]} />
      <Fields
        heading="Answer"
        fields={fieldsOf(responses[200]).map(({ name, schema }) => ({ name, schema }))}
      />
      <p class="footnote">{statuses.join(' · ')}</p>
    </div>
  );
}

function Fields({ heading, fields }: { heading: string; fields: readonly Field[] }): VNode | null {
  if (fields.length === 0) return null;
  return (
    <>
      <h3>{heading}</h3>
      <dl class="fields">
        {fields.map(({ name, schema, isRequired }) => (
          <div key={name}>
            <dt>
              <code>{name}</code>
            </dt>
            <dd>
              <small>
                {typeText(schema)}
                {isRequired && ', required'}
                {'default' in schema && `, by default ${JSON.stringify(schema.default)}`}
              </small>{' '}
              {schema.description
                ?.split('`')
                .map((part, at) => (at % 2 ? <code key={at}>{part}</code> : part))}
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}
