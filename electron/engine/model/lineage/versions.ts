import { joinPath, relativeTo } from '@shared/paths';
import { GITLINK } from '../../git/objects';
import type { Run, UnreadableRun } from '../runs/list';
import type { RecordedMember } from './members';
import type { Change, Matches, Segment } from './snapshot';
import { Timeline } from './timeline';

/** One content of one file. Paths are from the top of the hierarchy. */
export interface Version {
  path: string;
  /** A blob id or an annex key; with `closed`, the subdataset's commit. */
  content: string;
  /** The dataset that holds it. */
  home: RecordedMember;
  /** The runs that wrote exactly this, oldest first. */
  makers: Step[];
  current: boolean;
  /** The subdataset that `path` is or lies in, if it is not installed or lacks the commit. `path` may then be a pattern. */
  closed?: { path: string; installed: boolean };
}

export interface Input {
  /** From the top of the hierarchy. */
  pattern: string;
  /** From the root of the dataset that holds the run. */
  segments: Segment[];
  image: boolean;
  /** Runs that saw the same files share this array, so work on it is done once. */
  seen: Version[];
  now: Version[];
}

/** A run, with what it read and wrote. */
export interface Step {
  run: Run | UnreadableRun;
  home: RecordedMember;
  /** Its place among the runs of its dataset. */
  order: number;
  inputs: Input[];
  outputs: Version[];
  /** The content that it left at each path that it changed; `null` where it deleted. */
  left: Map<string, string | null>;
  /** The runs that made what it saw. */
  parents: Set<Step>;
}

/** Looks files up across subdataset boundaries, and gives one object for each version. */
export class Versions {
  readonly byPath = new Map<string, Version[]>();
  private readonly byContent = new Map<string, Version>();
  private readonly members: Map<string, RecordedMember>;
  private readonly timelines = new Map<RecordedMember, Timeline>();
  private readonly answers = {
    seen: new WeakMap<Matches, Version[]>(),
    now: new WeakMap<Matches, Version[]>(),
  };

  constructor(members: RecordedMember[]) {
    this.members = new Map(members.map((member) => [member.prefix, member]));
  }

  /** Read on first need: most subdatasets of a large hierarchy are never touched by a run. */
  async timeline(member: RecordedMember): Promise<Timeline> {
    const known = this.timelines.get(member);
    if (known) return known;
    const tips = member.recorded.tip ? [member.recorded.tip] : [];
    for (const [{ prefix }, above] of this.timelines) {
      if (member.prefix.startsWith(prefix)) tips.push(...above.commitsOf(relativeTo(member.prefix, prefix)));
    }
    const timeline =
      (member.prefix === '' && member.recorded.timeline) || (await Timeline.read(member.dataset, tips));
    this.timelines.set(member, timeline);
    return timeline;
  }

  private version(home: RecordedMember, path: string, content: string, closed?: Version['closed']): Version {
    const key = `${content} ${path}`;
    const known = this.byContent.get(key);
    if (known) return known;
    const version = { path, content, home, makers: [], current: false, closed };
    this.byContent.set(key, version);
    const others = this.byPath.get(path);
    if (others) others.push(version);
    else this.byPath.set(path, [version]);
    return version;
  }

  /** What a pattern matched at a commit, or with `now` what it matches in each dataset as checked out. */
  async match(
    member: RecordedMember,
    pattern: Segment[],
    when: { commit?: string } | 'now',
  ): Promise<Version[]> {
    const commit = when === 'now' ? (member.recorded.tip ?? undefined) : when.commit;
    const matches = (await this.timeline(member)).at(commit).match(pattern);
    const answers = this.answers[when === 'now' && matches.entered.length > 0 ? 'now' : 'seen'];
    const known = answers.get(matches);
    if (known) return known;
    const found = matches.files.map(({ path, id }) =>
      this.version(member, joinPath(member.prefix, path), id),
    );
    for (const { path, commit, rest } of matches.entered) {
      const prefix = joinPath(member.prefix, path);
      const child = this.members.get(prefix);
      if (child && (when === 'now' || (await this.timeline(child)).has(commit))) {
        for (const version of await this.match(child, rest, when === 'now' ? when : { commit }))
          found.push(version);
      } else {
        const inside = joinPath(prefix, ...rest.map(({ text }) => text));
        found.push(this.version(member, inside, commit, { path: prefix, installed: !!child }));
      }
    }
    answers.set(matches, found);
    return found;
  }

  /** Notes on a step what it changed, in subdatasets too. Returns the commits that it left those at. */
  async credit(step: Step, member: RecordedMember, changes: Change[]): Promise<string[]> {
    const commits: string[] = [];
    for (const { path: own, before, after } of changes) {
      if (own.startsWith('.datalad/runinfo/') || own === '.gitmodules' || before?.id === after?.id) continue;
      const path = joinPath(member.prefix, own);
      const child = after?.mode === GITLINK ? this.members.get(path) : undefined;
      const timeline = child && (await this.timeline(child));
      const from = before?.mode === GITLINK ? before.id : undefined;
      if (after && child && timeline?.has(after.id) && (!from || timeline.has(from))) {
        commits.push(after.id, ...(await this.credit(step, child, timeline.between(from, after.id))));
        continue;
      }
      step.left.set(path, after?.id ?? null);
      const closed = after?.mode === GITLINK ? { path, installed: !!child } : undefined;
      if (after) step.outputs.push(this.version(member, path, after.id, closed));
    }
    return commits;
  }

  /** Call last. */
  markCurrent(): void {
    for (const version of this.byContent.values()) {
      const { home, closed } = version;
      const snapshot = this.timelines.get(home)?.at(home.recorded.tip ?? undefined);
      const held = snapshot?.get(relativeTo(closed?.path ?? version.path, home.prefix));
      // What a run wrote into a closed subdataset may be there still, whatever was committed in it since.
      version.current = closed && version.makers.length > 0 ? !!held : held?.id === version.content;
    }
  }
}
