/** The arguments of `python -m datalad_container.adapters.docker`: `[-v] run [--repo-tag T] [--config C] <image> <command…>`. */
export function parseAdapterArguments(args: string[]): {
  folder: string;
  command: string[];
  repoTag?: string;
  config?: string;
} {
  const words = args.slice(['-v', '--verbose'].includes(args[0] ?? '') ? 1 : 0);
  if (words.shift() !== 'run')
    throw new Error('Lading answers only the "run" command of the Docker adapter.');
  const options: Record<string, string | undefined> = {};
  while (/^--(repo-tag|config)(=|$)/.test(words[0] ?? '')) {
    const [name = '', ...value] = (words.shift() ?? '').split('=');
    options[name] = value.length > 0 ? value.join('=') : words.shift();
  }
  const [folder, ...command] = words;
  if (!folder) throw new Error('The Docker adapter was given no image.');
  return { folder, command, repoTag: options['--repo-tag'], config: options['--config'] };
}
