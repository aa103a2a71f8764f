import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/sandbox';
import { gitFolders, settle } from '../support/templates';
import { actionsOfLast, type Layer } from './layers';
import { Acceptance } from './oracle/acceptance';
import type { Finding, Observation } from './oracle/check';
import { findingsOf } from './oracle/findings';
import { type Survey, Surveyor } from './oracle/survey';
import { copyFolder, type Programs, startPrograms } from './programs';
import type { Action, Call, Outcome, Step } from './step';

/** A folder with a dataset and its siblings, in which steps are taken and judged. */
export class World {
  private readonly templates = scratch();
  private readonly acceptance: Acceptance;
  private surveyor: Surveyor;
  private surveyed: Survey | undefined;
  private hasUnseenDamage = false;

  constructor(
    readonly folder: string,
    readonly programs: Programs,
  ) {
    this.acceptance = new Acceptance(programs);
  }

  /** A process can hold one engine, and so one world. */
  static async start(tested: string): Promise<World> {
    const folder = join(scratch(), 'world');
    return new World(folder, await startPrograms(tested, folder));
  }

  get survey(): Survey {
    this.surveyed ??= this.surveyor.survey();
    return this.surveyed;
  }

  /** A template is built in the very folder in which it is used, since git-annex's logs hold a store's address. */
  async reset(layers: Layer[]): Promise<void> {
    const template = join(this.templates, ['empty', ...layers].join('-'));
    if (layers.length === 0) mkdirSync(template, { recursive: true });
    if (existsSync(template)) {
      await copyFolder(template, this.folder);
      for (const path of gitFolders(this.folder)) await settle(path, this.folder, this.folder);
      for (const path of ['ds/sub', 'ds/sub/inner'].map((root) => join(this.folder, root, '.git')))
        if (existsSync(path)) await settle(path, this.folder, this.folder);
    } else {
      await this.reset(layers.slice(0, -1));
      for (const action of actionsOfLast(layers)) {
        const { ok, problems } = await this.perform(action);
        if (!ok) throw new Error(`Could not build ${layers}: ${problems[0].message}`);
      }
      await copyFolder(this.folder, template);
    }
    this.surveyor = new Surveyor(this.folder);
    this.surveyed = undefined;
    this.hasUnseenDamage = false;
  }

  private resolved({ params }: Call): Call['params'] {
    const discarded = join(this.folder, 'ds/.git/lading/discarded');
    const newest = existsSync(discarded) ? readdirSync(discarded).sort().at(-1) : undefined;
    return JSON.parse(
      JSON.stringify(params)
        .replaceAll('$R', this.folder)
        .replace('$DISCARDED', newest ?? 'none'),
    );
  }

  async perform(action: Action): Promise<Outcome> {
    this.surveyed = undefined;
    if ('datalad' in action) {
      const args = action.datalad.map((word) => word.replace('$R', this.folder));
      return this.programs.datalad(join(this.folder, action.cwd), args);
    }
    if ('shell' in action) {
      this.hasUnseenDamage ||= action.unseen === true;
      return this.programs.shell(action.shell);
    }
    const params = this.resolved(action);
    if (action.method === 'sibling.fetch' && params.dataset === 'ds') this.hasUnseenDamage = false;
    if (params.dataset) params.dataset = join(this.folder, String(params.dataset));
    return this.programs.lading({ ...action, params });
  }

  /** Takes a step. Only Lading's are judged, and each finding's kind begins with the method. */
  async judge(step: Step): Promise<{ outcome: Outcome; findings: Finding[] }> {
    if (!('method' in step)) return { outcome: await this.perform(step), findings: [] };
    const [before, params, { method }] = [this.survey, this.resolved(step), step];
    if (!before.trees.has(String(params.dataset ?? 'ds')))
      return { outcome: await this.perform(step), findings: [] };
    await this.acceptance.remember(this.folder);
    const outcome = await this.perform(step);
    const { folder: world, survey: after, hasUnseenDamage } = this;
    const seen: Observation = {
      result: undefined,
      ...outcome,
      world,
      method,
      params,
      before,
      after,
      hasUnseenDamage,
    };
    const findings = [...findingsOf(seen), ...(await this.acceptance.findingsOf(seen))];
    return { outcome, findings: findings.map(([kind, detail]) => [`${method} ${kind}`, detail]) };
  }
}
