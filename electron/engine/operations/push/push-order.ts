import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import type { Clone } from '../../model/siblings/clone';
import type { ConfiguredSibling } from '../../model/siblings/configured';

/** The siblings that a push to `target` reaches, each after those it depends on, `target` last. */
export function pushOrder(
  { dataset, config, siblings }: Clone,
  target: ConfiguredSibling,
): ConfiguredSibling[] {
  const order: ConfiguredSibling[] = [];
  const seen = new Set<string>();
  const visit = (sibling: ConfiguredSibling): void => {
    if (seen.has(sibling.name)) return;
    seen.add(sibling.name);
    for (const name of sibling.dependsOn) {
      const needed = siblings.get(name);
      // Until git-annex is initialised, no special remote is enabled and there is no content to send to one.
      if (!needed && !config.get('annex.uuid')) continue;
      if (!needed) {
        throw new LadingError(
          'remote-not-enabled',
          `${sibling.name} depends on the sibling ${name}, which is not enabled in this clone. Nothing was sent.`,
          {
            fix: fixBy(`Enable ${name}`, 'content.enableRemote', { dataset: dataset.root, name }),
          },
        );
      }
      visit(needed);
    }
    order.push(sibling);
  };
  visit(target);
  return order;
}
