import { porcelain } from './porcelain';
import type { Repository } from './repository';

/** Makes an annotated tag. Without a message, its name serves as one. */
export async function addTag(
  repository: Repository,
  name: string,
  commit: string,
  message = '',
): Promise<void> {
  await porcelain(repository, (client) =>
    client.tag(['--annotate', `--message=${message.trim() || name}`, '--', name, commit]),
  );
}
