// Writes docs/contract.md from the schemas. With --check, fails if that page is out of date.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './shell.mjs';

const INTRODUCTION = `# Contract

Made from the schemas by \`npm run reference\`. [Scripting](scripting.md) explains how to call these methods;
\`lading methods --json\` prints their full JSON Schemas. \`?\` marks what is optional, and _report_ is
\`{done, skipped, failures: [{path, code, message}], notes?}\`.
`;
const REPORT = ['done', 'skipped', 'failures', 'notes'];
const DEEPEST = 3;

function typeOf(schema, depth = 0) {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return [...new Set(choices.map((choice) => typeOf(choice, depth)))].join(' | ');
  if (schema.enum || 'const' in schema)
    return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(' | ');
  if (schema.type === 'array')
    return `[${(schema.prefixItems ?? [schema.items ?? {}]).map((item) => typeOf(item, depth)).join(', ')}]`;
  if (!schema.properties) return schema.type ?? 'any';
  if (depth >= DEEPEST) return '{…}';
  const isReport = REPORT.every((name) => name in schema.properties);
  const fields = Object.entries(schema.properties)
    .filter(([name]) => !isReport || !REPORT.includes(name))
    .map(
      ([name, field]) => `${name}${schema.required?.includes(name) ? '' : '?'}: ${typeOf(field, depth + 1)}`,
    );
  if (isReport) return fields.length > 0 ? `report & {${fields.join(', ')}}` : 'report';
  return `{${fields.join(', ')}}`;
}

function section({ name, summary, job, params, result }) {
  const notes = Object.entries(params.properties)
    .filter(([field, { description }]) => description && !['dataset', 'path', 'recursive'].includes(field))
    .map(([field, { description }]) => `- \`${field}\`: ${description}\n`);
  const shapes = `\`\`\`\n${typeOf(params)}\n→ ${typeOf(result)}\n\`\`\`\n`;
  return [`## ${name}${job ? ' (job)' : ''}\n`, `${summary}\n`, shapes, notes.join('')]
    .filter(Boolean)
    .join('\n');
}

const methods = JSON.parse(
  execFileSync(process.execPath, [join(root, 'bin/lading'), 'methods', '--json'], { maxBuffer: 1 << 26 }),
);
const page = [INTRODUCTION, ...methods.map(section)].join('\n');
const file = join(root, 'docs/contract.md');
if (!process.argv.includes('--check')) writeFileSync(file, page);
else if (readFileSync(file, 'utf8') !== page) {
  console.error('docs/contract.md is out of date. Run: npm run reference');
  process.exitCode = 1;
}
