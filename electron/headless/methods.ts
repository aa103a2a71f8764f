import * as z from 'zod';
import { allMethods } from '../engine/engine';

/** Lists the contract: a line for each method, or with `--json` its JSON Schemas. */
export async function methodsCommand(args: string[]): Promise<number> {
  const methods = Object.entries(await allMethods()).sort(([a], [b]) => (a < b ? -1 : 1));
  if (!args.includes('--json')) {
    for (const [name, { summary }] of methods) console.log(`${name.padEnd(28)} ${summary}`);
    return 0;
  }
  const schemas = methods.map(([name, { summary, kind, params, result }]) => ({
    name,
    summary,
    job: kind === 'job',
    params: z.toJSONSchema(params, { io: 'input', unrepresentable: 'any' }),
    result: z.toJSONSchema(result, { unrepresentable: 'any' }),
  }));
  process.stdout.write(`${JSON.stringify(schemas)}\n`);
  return 0;
}
