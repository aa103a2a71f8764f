import type { Parsed, Result } from '@shared/contract';
import { loadModel, makerFor, nameOf } from '../../model/lineage/model';
import { selectSteps } from '../../model/lineage/trace';
import type { Step, Version } from '../../model/lineage/versions';
import { isRun } from '../../model/runs/list';
import { idOf } from './nodes';

type Records = Record<string, Record<string, unknown>>;

const qualified = (name: string): object => ({ $: name, type: 'prov:QUALIFIED_NAME' });
const activityOf = ({ run }: Step): string => `commit:${run.commit}`;

/** PROV lets an entity be generated once, so equal content from two runs is two entities. */
export async function provDocument(view: Parsed<'lineage.prov'>): Promise<Result<'lineage.prov'>> {
  const entity: Records = {};
  const activity: Records = {};
  const agent: Records = {};
  const used: Records = {};
  const wasGeneratedBy: Records = {};
  const wasAssociatedWith: Records = {};
  let relations = 0;
  const relate = (kind: Records, step: Step, fields: Records[string]): void => {
    kind[`_:r${++relations}`] = { 'prov:activity': activityOf(step), ...fields };
  };
  const entityOf = ({ path, content }: Version, maker?: Step): string => {
    const id = `file:${idOf(`${maker?.run.commit} ${content} ${path}`)}`;
    entity[id] = { 'prov:label': path, 'prov:location': path, 'lading:version': content };
    return id;
  };
  for (const step of selectSteps(await loadModel(view.dataset), view)) {
    const { run, home } = step;
    const { title, cmd, date } = nameOf(step);
    activity[activityOf(step)] = {
      'prov:label': title,
      'prov:endTime': new Date(date).toISOString(),
      'lading:dataset': home.prefix || '.',
      ...(isRun(run) && { 'lading:command': cmd, 'lading:folder': run.record.pwd }),
    };
    const author = `person:${idOf(`${run.author} ${run.email}`)}`;
    agent[author] = {
      'prov:type': qualified('prov:Person'),
      'prov:label': run.author,
      'lading:email': run.email,
    };
    relate(wasAssociatedWith, step, { 'prov:agent': author });
    for (const { seen, image } of step.inputs) {
      const role = qualified(image ? 'lading:container' : 'lading:input');
      for (const version of seen) {
        relate(used, step, { 'prov:entity': entityOf(version, makerFor(version, step)), 'prov:role': role });
      }
    }
    for (const version of step.outputs)
      relate(wasGeneratedBy, step, { 'prov:entity': entityOf(version, step) });
  }
  const prefix = Object.fromEntries(
    ['lading', 'commit', 'file', 'person'].map((name) => [name, `urn:x-lading:${name}:`]),
  );
  return { prefix, entity, activity, agent, used, wasGeneratedBy, wasAssociatedWith };
}
