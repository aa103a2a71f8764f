/** By ending or whole name, where the highlighter's own aliases are missing or, as for `.m`, mean something else. */
const LANGUAGES: Record<string, string> = {
  m: 'matlab',
  ipynb: 'json',
  cff: 'yaml',
  sbatch: 'bash',
  slurm: 'bash',
  cfg: 'ini',
  config: 'ini',
  gitmodules: 'ini',
  snakefile: 'python',
  rmd: 'markdown',
};

export function languageOf(path: string, text: string): string {
  const ending = path.split(/[./]/).at(-1)?.toLowerCase() ?? '';
  if (Object.hasOwn(LANGUAGES, ending)) return LANGUAGES[ending] ?? '';
  const interpreter = /^#!.*\b(python|Rscript|bash|sh|zsh|perl)[\d.]*\b/.exec(text.slice(0, 200))?.[1];
  return interpreter === 'Rscript' ? 'r' : (interpreter ?? ending);
}

/** Lays out JSON that came as one line. It works on tokens, so long numbers and a cut-off end survive. */
export function indentJson(text: string): string {
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(Math.max(0, Math.min(depth, 20)))}`;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|\[\]|\{\}|[[\]{},:]|\s+/g, (token) => {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (token === '[' || token === '{' || token === ',') return token + newLine();
    if (token === ']' || token === '}') return newLine() + token;
    return token === ':' ? ': ' : token.trim();
  });
}
