import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import type { Clone } from '../../model/siblings/clone';
import type { Remote } from '../../model/siblings/configured';

/** The siblings that a push to `target` reaches, each after those it depends on, `target` last. */
export function pushOrder({ dataset, config, remotes }: Clone, target: Remote): Remote[] {
  const order: Remote[] = [];
  const seen = new Set<string>();
  const visit = (remote: Remote): void => {
    if (seen.has(remote.name)) return;
    seen.add(remote.name);
    for (const name of remote.dependsOn) {
      const needed = remotes.get(name);
      // Until git-annex is initialised, no special remote is enabled and there is no content to send to one.
      if (!needed && !config.get('annex.uuid')) continue;
      if (!needed) {
        throw new LadingError(
          'remote-not-enabled',
          `${remote.name} depends on the sibling ${name}, which is not enabled in this clone. Nothing was sent.`,
          {
            fix: fixBy(`Enable ${name}`, 'content.enableRemote', { dataset: dataset.root, name }),
          },
        );
      }
      visit(needed);
    }
    order.push(remote);
  };
  visit(target);
  return order;
}
