const test = '\\.test\\.tsx?$';
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

/** The engine's layers, lowest first. A layer imports only those before it. */
const LAYERS = ['formats', 'runtime', 'system', 'git', 'annex', 'model', 'operations', 'features'];
const engine = (names) => `^electron/engine/(${names.join('|')})/`;
/** The files at the top of the engine put the features together. */
const ENGINE_TOP = '^electron/engine/[^/]+$';

const layerRules = LAYERS.map((layer, index) =>
  rule(
    `${layer}-imports-only-lower-layers`,
    { path: engine([layer]) },
    { path: '^electron/', pathNot: engine(LAYERS.slice(0, index + 1)) },
  ),
);

/** The window's layers, lowest first. */
const WINDOW_LAYERS = ['engine', 'ui', 'shell', 'domain', 'features'];
const renderer = (names) => `^renderer/(${names.join('|')})/`;

const windowRules = [
  ...WINDOW_LAYERS.map((layer, index) =>
    rule(
      `window-${layer}-imports-only-lower-layers`,
      { path: renderer([layer]) },
      { path: '^renderer/', pathNot: renderer(WINDOW_LAYERS.slice(0, index + 1)) },
    ),
  ),
  rule(
    'window-features-stand-alone',
    { path: '^renderer/features/([^/]+)/' },
    { path: renderer(['features']), pathNot: '^renderer/features/$1/' },
  ),
  // What lies beside `frame/` is the shell's extension points.
  rule(
    'only-main-imports-the-frame',
    { pathNot: '^renderer/(main\\.tsx$|shell/frame/)' },
    { path: '^renderer/shell/frame/' },
  ),
];

module.exports = {
  forbidden: [
    rule('no-cycles', {}, { circular: true }),
    { ...rule('no-folder-cycles', { pathNot: 'node_modules' }, { circular: true }), scope: 'folder' },
    // The rule above takes a folder's subfolders for part of it, so one direction is closed for each parent.
    rule(
      'no-cycles-with-subfolders',
      { path: '^(shared|electron/engine/(?:formats|system|git|annex|model))/[^/]+$' },
      { path: '^$1/[^/]+/' },
    ),
    rule(
      'no-cycles-with-parent-folders',
      {
        path: '^(electron/engine/(?:features|operations)/[^/]+|electron/programs|renderer/features/[^/]+)/[^/]+/',
      },
      { path: '^$1/[^/]+$' },
    ),
    ...layerRules,
    rule(
      'only-git-and-annex-spell-commands',
      { pathNot: engine(['git', 'annex']) },
      { path: '^electron/engine/(git/(git|porcelain)|annex/annex)\\.ts$' },
    ),
    rule(
      'only-porcelain-uses-simple-git',
      { pathNot: '^electron/engine/git/porcelain\\.ts$|node_modules' },
      { path: 'node_modules/simple-git/' },
    ),
    rule(
      'one-writer-of-config',
      { pathNot: '^electron/engine/git/config\\.ts$' },
      { path: '^electron/engine/git/config-append\\.ts$' },
    ),
    ...windowRules,
    rule(
      'features-stand-alone',
      { path: '^electron/engine/features/([^/]+)/' },
      { path: engine(['features']), pathNot: '^electron/engine/features/$1/' },
    ),
    rule(
      'programs-import-only-lower-layers',
      { path: '^electron/programs/' },
      { path: [engine(['operations', 'features']), ENGINE_TOP, '^electron/(headless|main|preload)/'] },
    ),
    rule('renderer-stands-alone', { path: '^renderer' }, { path: '^electron' }),
    rule('electron-stands-alone', { path: '^electron' }, { path: '^renderer' }),
    rule('shared-stands-alone', { path: '^shared' }, { path: '^(electron|renderer)' }),
    rule('no-node-in-the-page', { path: '^(renderer|shared)' }, { dependencyTypes: ['core'] }),
    rule('no-test-code', { pathNot: '^e2e' }, { path: '^e2e' }),
    rule(
      'the-model-shares-no-code-with-lading',
      { path: '^e2e/model/' },
      { path: '^(electron|renderer|shared)/', reachable: true },
    ),
    // These two are types alone, which the compiler finds under @types.
    rule('all-resolved', {}, { couldNotResolve: true, pathNot: '^(hast|mdast)$' }),
    rule(
      'electron-only-in-the-shell',
      { pathNot: '^electron/(main|preload)/' },
      { path: 'node_modules/electron/' },
    ),
  ],
  options: {
    // It needs the API of TypeScript 5; the quicker TypeScript 7 checks the types.
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    exclude: test,
    doNotFollow: 'node_modules',
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
      extensions: ['.ts', '.tsx', '.js', '.mjs', '.cjs', '.json'],
      mainFields: ['module', 'main'],
    },
  },
};
