import { join, resolve } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError, toProblem } from '@shared/errors';
import { plural } from '@shared/format';
import { joinPath, parentPath } from '@shared/paths';
import { ensureAnnex } from '../../annex/init';
import { type Config, readConfigFile, setConfig } from '../../git/config';
import { type Dataset, datasetAt, datasetId, openDataset, realPath } from '../../model/dataset';
import { type Child, childrenOf, walkHierarchy } from '../../model/hierarchy';
import { type Location, locate, noSuchPath } from '../../model/locate';
import { levelsOf, type Selection } from '../../model/scopes';
import { siblingsIn } from '../../model/siblings/configured';
import { installedAt, type Member, type Subdataset, subdatasetsOf } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task, uncancellable } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { sourceCandidates } from './candidates';
import { furtherSources } from './further-sources';
import { type Inherited, inheritedFrom } from './inherited';
import { checkOutKept, keptRepository } from './kept-repository';
import { type CloneRequest, obtain } from './obtain';
import { makeOriginRelative } from './relative-origin';

/** Far beyond real hierarchies; it stops a source that keeps nesting. */
const MAX_NESTING = 32;
/** A result may hold an earlier state of its own superdataset as an input. Each further round only multiplies the clones. */
const MOST_REPEATS = 3;

const originUrl = (dataset: Dataset, config: Config): string | undefined =>
  siblingsIn(dataset, config).get('origin')?.address.url;

async function identityOf(dataset: Dataset): Promise<string | undefined> {
  return (
    (await datasetId(dataset)) ?? originUrl(dataset, await readConfigFile(join(dataset.gitDir, 'config')))
  );
}

/** Refuses to go on below a dataset that keeps turning up inside itself. */
async function requireNoLoop(top: Dataset, { dataset, prefix }: Member): Promise<void> {
  const above = [top];
  for (let path = parentPath(prefix); path !== ''; path = parentPath(path)) {
    const found = datasetAt(join(top.root, path));
    if (found) above.push(found);
  }
  if (above.length < MOST_REPEATS - 1) return;
  const [own, ...others] = await Promise.all([dataset, ...above].map(identityOf));
  if (own === undefined || others.filter((other) => other === own).length < MOST_REPEATS - 1) return;
  throw new LadingError(
    'too-deep',
    `The dataset at ${prefix} contains itself, so nothing further down was installed. To go deeper, name the subdataset that you need.`,
  );
}

/** Tells git that the subdataset is installed, and returns the clone's own settings. */
async function activate(parent: Dataset, { name }: Subdataset, clone: Dataset): Promise<Config> {
  const config = await readConfigFile(join(clone.gitDir, 'config'));
  await setConfig(parent, {
    [`submodule.${name}.active`]: 'true',
    [`submodule.${name}.url`]: originUrl(clone, config) ?? '',
  });
  return config;
}

/** Where to look for a subdataset, and what a source must have to be taken for it. */
export function requestFor(
  parent: Dataset,
  inherited: Inherited,
  subdataset: Subdataset,
): Omit<CloneRequest, 'destination'> {
  return {
    sources: sourceCandidates(inherited, subdataset),
    furtherSources: () => furtherSources(parent, inherited, subdataset),
    commit: subdataset.commit,
    id: subdataset.settings['datalad-id'],
    settings: inherited.settings,
    handedDown: inherited.handedDown,
  };
}

/** Installs one subdataset at the commit that its parent records. */
export function installOne(parent: Dataset, subdataset: Subdataset): Promise<Dataset> {
  const destination = join(parent.root, subdataset.path);
  return withWriteLock({ root: destination }, async () => {
    const installed = installedAt(parent, subdataset.path);
    if (installed) return installed;
    // Refuses a path that leads through a link.
    await locate(parent, subdataset.path);
    const inherited = await inheritedFrom(parent);
    const clone =
      (await checkOutKept(parent, subdataset)) ??
      (await obtain({
        ...requestFor(parent, inherited, subdataset),
        destination,
        reckless: inherited.reckless,
        scratch: join(parent.gitDir, 'lading'),
      }));
    const config = await uncancellable(() => activate(parent, subdataset, clone));
    // Without symlinks, files are only usable on the adjusted branch that git-annex sets up.
    // And another tool that initialised a reckless clone would not mark it as untrusted.
    if (!config.flag('core.symlinks', true) || inherited.reckless) await ensureAnnex(clone);
    const { url = '' } = subdataset.settings;
    if (url.startsWith('../'))
      await makeOriginRelative(clone, [resolve(parent.root, url), resolve(destination, url)]);
    return clone;
  });
}

/** Installs subdatasets in parallel, each once, and tallies them. */
export class Installer {
  private readonly started = new Map<string, Promise<Member | undefined>>();

  constructor(
    private readonly top: Dataset,
    readonly tally = new Tally(),
  ) {}

  /** `undefined` if it failed; the tally says why. `named` is for one that was asked for, and not found by recursion. */
  install(parent: Member, subdataset: Subdataset, named = false): Promise<Member | undefined> {
    const prefix = joinPath(parent.prefix, subdataset.path);
    const outcome =
      this.started.get(prefix) ??
      this.tally.attempt(prefix, () => this.installNow(parent, subdataset, prefix, named));
    this.started.set(prefix, outcome);
    return outcome;
  }

  private async installNow(
    parent: Member,
    subdataset: Subdataset,
    prefix: string,
    named: boolean,
  ): Promise<Member> {
    const present = installedAt(parent.dataset, subdataset.path);
    if (present) {
      this.tally.skipped++;
      return { dataset: present, prefix };
    }
    if (!named) await requireNoLoop(this.top, parent);
    task().phase(`Installing ${prefix}`);
    const kept = keptRepository(parent.dataset, subdataset);
    const unused = `git keeps a repository for ${prefix} in ${kept}, which may hold work of yours. It was left alone, because it lacks the recorded commit, has work that is on no branch, or belongs to another folder.`;
    const dataset = await installOne(parent.dataset, subdataset).catch((error) => {
      const problem = toProblem(error);
      if (problem.code === 'target-not-empty')
        throw new LadingError(
          problem.code,
          `The folder of the subdataset ${prefix} is not empty. Move what it holds elsewhere, and install it again.`,
        );
      const isOfSource = !/^(cancelled|untrusted)$/.test(problem.code);
      throw kept && isOfSource
        ? LadingError.from({ ...problem, message: `${problem.message}\n${unused}` })
        : error;
    });
    if (kept && realPath(dataset.gitDir) !== kept) this.tally.note(unused);
    this.tally.done++;
    return { dataset, prefix };
  }

  /** Installs every subdataset that a path is or lies in. `undefined` if one of them failed. */
  async reach(path: string): Promise<Location | undefined> {
    for (;;) {
      const at = await locate(this.top, path);
      if (!at.missing) return at;
      if (!(await this.install(at, at.missing, true))) return undefined;
    }
  }

  /** Installs what lies under each start, level by level. */
  async descend(starts: Location[], levels: number): Promise<void> {
    await walkHierarchy<Location>(starts, {
      depth: levels,
      async children(at) {
        const subdatasets = await subdatasetsOf(at.dataset);
        const wanted = (await childrenOf(at, { under: [at.path] })).filter(
          ({ path, state }) =>
            state !== 'not-installed' ||
            subdatasets.get(path)?.settings['datalad-recursiveinstall'] !== 'skip',
        );
        task().expect({ items: wanted.length });
        return wanted;
      },
      enter: async (child, parent, level) => {
        const member = await this.enter(child, parent, level).finally(() => task().advance({ items: 1 }));
        return member && { ...member, path: '' };
      },
    });
  }

  /** A step of a walk that installs what it finds. */
  async enter(child: Child, parent: Member, level: number): Promise<Member | undefined> {
    if (level > MAX_NESTING)
      throw new LadingError('too-deep', `Subdatasets are nested more than ${MAX_NESTING} levels deep.`);
    if (child.state === 'unreadable') return void this.tally.fail(child.prefix, child.error);
    const subdataset = (await subdatasetsOf(parent.dataset)).get(child.path);
    return subdataset && this.install(parent, subdataset);
  }

  /** Reaches each path, and returns where they are. Those that cannot be reached are in the tally. */
  async reachAll(paths: string[]): Promise<Location[]> {
    const reached = await inParallel(paths, (path) =>
      this.tally.attempt(path, async () => {
        const at = await this.reach(path);
        if (at && !entryAt(join(at.dataset.root, at.path))) throw noSuchPath(path);
        return at;
      }),
    );
    return reached.filter((at) => at !== undefined);
  }
}

/** Installs what a selection needs, and returns those of its paths that exist. */
export async function installForSelection(installer: Installer, selection: Selection): Promise<string[]> {
  const reached = await installer.reachAll(selection.paths ?? ['']);
  await installer.descend(reached, levelsOf(selection));
  return reached.map(({ prefix, path }) => joinPath(prefix, path));
}

export async function installSubdatasets(
  params: Parsed<'dataset.install'>,
): Promise<Result<'dataset.install'>> {
  const top = openDataset(params.dataset);
  const installer = new Installer(top);
  const { tally } = installer;
  const reached = await installer.reachAll(params.paths ?? ['']);
  const named = reached.filter(({ prefix, path }) => prefix !== '' && path === '');
  tally.skipped += Math.max(0, named.length - tally.done);
  await installer.descend(named, levelsOf(params));
  // A folder, or the top itself, stands for the subdatasets in it.
  await installer.descend(
    reached.filter((at) => !named.includes(at)),
    params.recursive ? levelsOf(params) : 1,
  );
  if (tally.done > 0) tally.note(`Installed ${plural(tally.done, 'subdataset')}.`);
  return tally.report();
}
