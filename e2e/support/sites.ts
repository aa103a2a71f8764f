import { text } from 'node:stream/consumers';
import { listen } from './http';

// One server that answers as three sites do, after their published source: OpenNeuro's GraphQL schema, the serializers
// of DANDI's REST API, and the models of the DataLad registry. Like them, it refuses what they do not define.

const STUDIES = [
  {
    id: 'ds000030',
    Name: 'UCLA Consortium for Neuropsychiatric Phenomics LA5c Study',
    Authors: ['Bilder, R', 'Poldrack, R', 'Cannon, T'],
    readme: 'memory stop-signal rest',
    subjects: 272,
    size: 85_127_263_296,
    totalFiles: 9013,
  },
  {
    id: 'ds000001',
    Name: 'Balloon Analog Risk-taking Task',
    Authors: ['Tom Schonberg', 'Christopher Trepel'],
    readme: 'risk, and no memory task',
    subjects: 16,
    size: 2_416_199_965,
    totalFiles: 136,
  },
];

const DANDISETS = [
  {
    identifier: '000003',
    name: 'Physiological Properties and Behavioral Correlates of Hippocampal Granule Cells and Mossy Cells',
    description: 'theta maze, memory',
    contact_person: 'Senzai, Yuta',
    asset_count: 101,
    size: 2_559_248_010_229,
  },
];

const REPOSITORIES = [
  {
    url: 'https://datasets.datalad.org/labs/memory%20lab/.git',
    files: 12,
    size: 3e9,
    metadata: { Name: 'Memory lab' },
  },
  { url: 'https://datasets.datalad.org/hcp-memory/.git', files: 0, size: 0, metadata: [] },
  { url: 'https://github.com/someone/memory.git', files: 1, size: 1, metadata: {} },
];

const hasAll = (record, words) =>
  words.every((word) => JSON.stringify(record).toLowerCase().includes(word.toLowerCase()));

/** The fields of OpenNeuro's schema on the way to a search's hits. `1` is a scalar. */
const SCHEMA = {
  advancedSearch: {
    pageInfo: { count: 1, hasNextPage: 1, endCursor: 1 },
    edges: {
      node: {
        id: 1,
        name: 1,
        latestSnapshot: {
          tag: 1,
          description: { Name: 1, Authors: 1, License: 1, DatasetDOI: 1 },
          summary: { modalities: 1, subjects: 1, tasks: 1, size: 1, totalFiles: 1 },
        },
      },
    },
  },
};

/** The tree of fields that a query selects. It throws for one that the schema does not have. */
function selectionOf(tokens, type) {
  const selected = {};
  for (let name = tokens.shift(); name !== '}'; name = tokens.shift()) {
    const isObject = tokens[0] === '{' && tokens.shift();
    if (!type[name] || !isObject !== (type[name] === 1)) throw new Error(`Cannot query field "${name}".`);
    selected[name] = isObject ? selectionOf(tokens, type[name]) : 1;
  }
  return selected;
}

function select(value, selection) {
  if (selection === 1 || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => select(item, selection));
  return Object.fromEntries(
    Object.keys(selection).map((name) => [name, select(value[name], selection[name])]),
  );
}

function openNeuro({ query, variables }) {
  const selection = selectionOf(
    query
      .replace(/\([^)]*\)/g, '')
      .match(/[{}]|\w+/g)
      .slice(2),
    SCHEMA,
  );
  if (!/\$query: DatasetSearchInput!/.test(query)) throw new Error('Variable "$query" is of the wrong type.');
  const found = STUDIES.filter((study) => hasAll(study, variables.query.keywords));
  const edges = found.slice(0, variables.first).map(({ id, Name, Authors, subjects, size, totalFiles }) => {
    const labels = Array.from({ length: subjects }, (_, at) => String(at));
    const summary = { modalities: ['mri'], subjects: labels, size, totalFiles };
    return { node: { id, latestSnapshot: { description: { Name, Authors }, summary } } };
  });
  // The real server leaves such a gap for a dataset that it fails on.
  const data = { advancedSearch: { pageInfo: { count: found.length }, edges: [...edges, null] } };
  return { data: select(data, selection), errors: [{ message: 'Not found' }] };
}

function requireKnown(query, names) {
  for (const name of query.keys()) if (!names.split(' ').includes(name)) throw new Error(`Unknown ${name}.`);
}

function dandi(query) {
  requireKnown(query, 'page page_size ordering draft empty embargoed user starred search');
  const found = DANDISETS.filter((dandiset) => hasAll(dandiset, query.get('search').split(' ')));
  const results = found.map(({ identifier, contact_person, name, asset_count, size }) => ({
    identifier,
    contact_person,
    embargo_status: 'OPEN',
    most_recent_published_version: null,
    draft_version: { version: 'draft', name, asset_count, size, status: 'Valid' },
  }));
  return { count: found.length, next: null, previous: null, results };
}

function registry(query) {
  requireKnown(query, 'search page per_page order_by order_dir return_metadata');
  const terms = query
    .get('search')
    .split(' AND ')
    .map((term) => /^(url:)?"([^"]*)"$/.exec(term));
  const found = REPOSITORIES.filter((one) =>
    terms.every(([, field, word]) => hasAll(field ? one.url : one, [word])),
  );
  const dataset_urls = found.map(({ url, files, size, metadata }, id) => ({
    id,
    url,
    processed: true,
    annexed_files_in_wt_count: files,
    annexed_files_in_wt_size: size,
    metadata: [{ extractor_name: 'bids_dataset', extracted_metadata: metadata }],
  }));
  return { cur_pg_num: 1, dataset_urls, collection_stats: { summary: { ds_count: found.length } } };
}

/** `env` points Lading at it. While `state.answer` is set, that function answers in the sites' place. */
export async function serveSites() {
  const requests: string[] = [];
  const state: { answer?(response): unknown } = {};
  const server = await listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://site');
    const body = await text(request);
    requests.push(pathname);
    if (state.answer) return state.answer(response);
    const send = (status, value) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
    const isJson = request.headers['content-type'] === 'application/json';
    const answer = {
      'POST /crn/graphql': () => openNeuro(isJson && JSON.parse(body)),
      'GET /api/dandisets/': () => dandi(searchParams),
      'GET /api/v2/dataset-urls': () => registry(searchParams),
    }[`${request.method} ${pathname}`];
    try {
      return answer ? send(200, answer()) : send(404, {});
    } catch ({ message }) {
      return send(400, { errors: [{ message }] });
    }
  });
  const { url } = server;
  const env = { LADING_OPENNEURO_URL: url, LADING_DANDI_URL: url, LADING_REGISTRY_URL: url };
  return { ...server, env, requests, state };
}

/** The environment in which git finds GitHub's repositories below `base`, a folder or an address. */
export const gitHubAt = (base) => ({
  GIT_CONFIG_COUNT: '1',
  GIT_CONFIG_KEY_0: `url.${base}/.insteadOf`,
  GIT_CONFIG_VALUE_0: 'https://github.com/',
});
