import { atSource, type LadingError, type SourceProblem } from '@shared/errors';
import { readBranchFiles } from '../../annex/branch';
import { discardParts, Intake } from '../../annex/intake';
import { KeyProgress } from '../../annex/key-progress';
import { objectPath, presenceOf } from '../../annex/objects';
import { type Config, readConfig } from '../../git/config';
import { recordingArrivals } from '../../model/arrivals';
import { otherHolders } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { openPlace } from '../../model/places/open/open';
import { type Way, waysTo } from '../../model/places/open/ways';
import { LeftToAnnex } from '../../model/places/place';
import { type Holder, readSiblings } from '../../model/siblings/siblings';
import { addTo } from '../../runtime/groups';
import { throwIfCancelled } from '../../runtime/task';
import { prepareSources } from '../enable-sibling/prepare-sources';
import { receiveByAnnex } from './by-annex';
import { canVouchFor, type Lane, receiveDirectly } from './direct';
import { explainGetFailure } from './get-failure';

/** With these, only git-annex knows which remotes to use, or in which order. */
const CHOOSES_ITSELF = /^remote\..+\.annex-(cost|ignore)-command$/;
/** With these, it may find content where the location log knows of none. */
const GUESSES = /^remote\..+\.annex-speculate-present$/;

/** One get of keys into one dataset, from one source after another. */
class Receiving {
  private readonly progress = new KeyProgress();
  private readonly left: Set<string>;
  private readonly problems = new Map<string, SourceProblem[]>();
  private holders = new Map<string, Holder[]>();

  constructor(
    private readonly dataset: Dataset,
    keys: string[],
    private readonly jobs?: number,
  ) {
    this.left = new Set(keys);
  }

  private note(way: Way | null, keys: string[], errors: Map<string, unknown>): void {
    // Thousands of keys may share one error.
    const described = new Map<unknown, SourceProblem>();
    for (const key of keys) {
      const error = errors.get(key);
      if (!errors.has(key)) this.left.delete(key);
      else if (!(error instanceof LeftToAnnex)) {
        if (!described.has(error)) described.set(error, atSource(way?.name ?? 'git-annex', error));
        addTo(this.problems, key, described.get(error) as SourceProblem);
      }
    }
  }

  private failAll(way: Way | null, keys: string[], error: unknown): void {
    throwIfCancelled();
    this.note(way, keys, new Map(keys.map((key) => [key, error])));
  }

  private isOpen(key: string, name: string): boolean {
    const isOver = ({ source, code }: SourceProblem): boolean => source === name || code === 'disk-full';
    return this.left.has(key) && !this.problems.get(key)?.some(isOver);
  }

  private async directly(config: Config, way: Way, wanted: string[]): Promise<void> {
    const { dataset, progress, jobs } = this;
    const intake = Intake.of(dataset, config);
    const fit = wanted.filter((key) => intake?.accepts(key) && canVouchFor(config, way, key));
    if (!intake || fit.length === 0) return;
    const place = await openPlace({ ...way, dataset, config, keys: fit, side: 'read' }).catch((error) =>
      this.failAll(way, fit, error),
    );
    if (!place) return;
    const keys = fit.filter((key) => place.handles(key));
    const receive = async (placed: Lane['placed']): Promise<void> => {
      const lane = { intake, progress, placed, jobs };
      this.note(way, keys, await receiveDirectly(lane, way, place, keys).finally(() => place.close()));
    };
    await recordingArrivals(dataset, config.get('annex.uuid') ?? '', keys, receive);
  }

  private async byAnnex(way: Way | null, keys: string[]): Promise<void> {
    if (keys.length === 0) return;
    const { dataset, progress, jobs } = this;
    await receiveByAnnex(dataset, way, keys, { progress, jobs }).then(
      (errors) => this.note(way, keys, errors),
      (error) => this.failAll(way, keys, error),
    );
  }

  /** Tries each way that has not failed for a key yet. Returns the settings as they were read. */
  private async round(): Promise<Config> {
    const config = await readConfig(this.dataset);
    this.holders = await otherHolders(this.dataset, this.left, await readSiblings(this.dataset, config));
    if (config.keys().some((key) => CHOOSES_ITSELF.test(key))) return config;
    const held = new Map<Holder, string[]>();
    for (const [key, holders] of this.holders) for (const holder of holders) addTo(held, holder, key);
    for (const way of waysTo(config, held.keys())) {
      const open = (): string[] => (held.get(way.holder) ?? []).filter((key) => this.isOpen(key, way.name));
      await this.directly(config, way, open());
      await this.byAnnex(way, open());
    }
    return config;
  }

  private async annexKnowsMore(config: Config): Promise<boolean> {
    if (config.keys().some((key) => CHOOSES_ITSELF.test(key) || GUESSES.test(key))) return true;
    // A sibling may pass on the content of its own remotes.
    return (await readBranchFiles(this.dataset, ['proxy.log'])).size > 0;
  }

  async run(): Promise<Map<string, LadingError>> {
    const { dataset, left } = this;
    await this.round();
    if (left.size === 0) return new Map();
    const unusable = await prepareSources(dataset, [...left]);
    if (await this.annexKnowsMore(await this.round())) await this.byAnnex(null, [...left]);
    // git-annex passes over a key that another program has got meanwhile.
    const isHere = await presenceOf(
      dataset,
      [...left].map((key) => ({ key })),
    );
    const errors = new Map<string, LadingError>();
    for (const key of left) {
      this.progress.settle(key, isHere(key));
      const tried = this.problems.get(key) ?? [];
      const more = unusable.filter(({ source }) => !tried.some((one) => one.source === source));
      if (!isHere(key))
        errors.set(key, explainGetFailure(dataset, this.holders.get(key) ?? [], [...tried, ...more]));
    }
    return errors;
  }
}

/**
 * Gets keys from the cheapest source that has each: directly where Lading understands both ends, and otherwise through
 * git-annex. Returns why each of the rest failed. The caller holds the write lock, and has called `ensureAnnex`.
 */
export async function receive(
  dataset: Dataset,
  keys: string[],
  jobs?: number,
): Promise<Map<string, LadingError>> {
  const errors = await new Receiving(dataset, keys, jobs).run();
  discardParts(dataset, (key) => objectPath(dataset, key) !== null);
  return errors;
}
