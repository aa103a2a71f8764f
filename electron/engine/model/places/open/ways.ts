import { costOf, parseStore } from '@shared/ria';
import type { Config } from '../../../git/config';
import { BUILT_IN, type Holder, isEnabled, type Sibling } from '../../siblings/siblings';

/** One way to a holder's content. */
export interface Way {
  holder: Holder;
  /** The web has none. */
  sibling?: Sibling;
  /** The name of the remote, as git-annex takes it. */
  name: string;
  /** On git-annex's scale, where a disk is 100 and a server 200. */
  cost: number;
}

const [NEAR, FAR] = [100, 200];

function usualCost({ address, special }: Sibling): number {
  if (address.kind === 'ria') {
    try {
      return costOf(parseStore(address.url));
    } catch {
      return FAR;
    }
  }
  const isNear = address.kind === 'folder' || ['directory', 'datalad'].includes(special?.type ?? '');
  return isNear ? NEAR : FAR;
}

function costSet(config: Config, name: string): number | undefined {
  const cost = Number.parseFloat(config.get(`remote.${name}.annex-cost`) ?? '');
  return Number.isNaN(cost) ? undefined : cost;
}

export interface WayOptions {
  /** Also the special remotes that git-annex enables by itself, for a clone in which it has not run yet. */
  autoEnabled?: boolean;
}

function waysToOne(config: Config, holder: Holder, { autoEnabled }: WayOptions): Way[] {
  const name = BUILT_IN.get(holder.uuid);
  const isBuiltIn = name && !config.flag(`remote.${name}.annex-ignore`);
  const builtIn = isBuiltIn ? [{ holder, name, cost: costSet(config, name) ?? FAR }] : [];
  const isUsable = (sibling: Sibling): boolean =>
    isEnabled(sibling)
      ? !sibling.annexIgnore
      : !!autoEnabled && sibling.special?.settings.autoenable === 'true';
  const own = holder.siblings.filter(isUsable).map((sibling) => {
    const logged = Number.parseFloat(sibling.special?.settings.cost ?? '');
    const cost = costSet(config, sibling.name) ?? (Number.isNaN(logged) ? usualCost(sibling) : logged);
    return { holder, sibling, name: sibling.name, cost };
  });
  return [...builtIn, ...own];
}

/** The ways that this clone has to these holders, the cheapest first. */
export function waysTo(config: Config, holders: Iterable<Holder>, options: WayOptions = {}): Way[] {
  return [...holders].flatMap((holder) => waysToOne(config, holder, options)).sort((a, b) => a.cost - b.cost);
}
