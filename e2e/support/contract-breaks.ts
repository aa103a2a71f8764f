// Compares two outputs of `lading methods --json`, whose parameters and results are JSON Schemas.

const LEAST = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const MOST = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** Whether one of these allows more than another cannot be told, so it may only stay or go. */
const OPAQUE = ['pattern', 'format', 'multipleOf', 'uniqueItems', 'allOf', 'not'];

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const typesOf = (choices) => choices.map(({ type }) => type ?? 'anything').join(' or ');
const requires = (schema, name) => schema.required?.includes(name) ?? false;
const hasType = (wide, narrow) =>
  !wide.type || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');

/** The alternatives of a schema, each of at most one type. `root` is what its references point into. */
function choicesOf(schema, root) {
  if (schema === false) return [];
  if (schema === true || schema === undefined) return [{}];
  if (schema.$ref)
    return choicesOf(schema.$ref === '#' ? root : root.$defs[schema.$ref.split('/').pop()], root);
  const union = schema.anyOf ?? schema.oneOf;
  if (union) return union.flatMap((choice) => choicesOf(choice, root));
  return [schema.type]
    .flat()
    .map((type) => ({ ...schema, type, ...('const' in schema && { enum: [schema.const] }) }));
}

/** The schemas of what a list or a map holds, before and now, each with its place. */
function members(was, now, path) {
  const places = Math.max(was.prefixItems?.length ?? 0, now.prefixItems?.length ?? 0);
  const at = (schema, index) => schema.prefixItems?.[index] ?? schema.items;
  if (was.type === 'array')
    return [
      ...Array.from({ length: places }, (_, index) => [at(was, index), at(now, index), `${path}[${index}]`]),
      [was.items, now.items, `${path}[]`],
    ];
  return was.additionalProperties ? [[was.additionalProperties, now.additionalProperties, `${path}.*`]] : [];
}

function parameterBreaks(was, now, path, compare) {
  const lost = now.enum && (was.enum?.filter((value) => !now.enum.includes(value)) ?? ['other values']);
  const narrowed = [
    ...LEAST.filter((bound) => now[bound] > (was[bound] ?? -Infinity)),
    ...MOST.filter((bound) => now[bound] < (was[bound] ?? Infinity)),
    ...[...OPAQUE, 'propertyNames'].filter((rule) => rule in now && !same(was[rule], now[rule])),
  ];
  return [
    ...(lost ?? []).map((value) => `${path} no longer takes ${value}`),
    ...narrowed.map((rule) => `${path} is narrowed by ${rule}`),
    ...(now.required ?? [])
      .filter((name) => !requires(was, name))
      .map((name) => `${path}.${name} is newly required`),
    ...Object.entries(was.properties ?? {}).flatMap(([name, old]) => {
      const next = now.properties?.[name] ?? now.additionalProperties;
      if (next === false || (now.properties && !now.properties[name])) return [`${path}.${name} is gone`];
      const changed = 'default' in old && !same(old.default, next?.default);
      return [
        ...(changed ? [`${path}.${name} has another default`] : []),
        ...compare(old, next, `${path}.${name}`),
      ];
    }),
  ];
}

function resultBreaks(was, now, path, compare) {
  const lost = was.enum?.filter((value) => now.enum && !now.enum.includes(value));
  return [
    ...(lost ?? []).map((value) => `${path} is no longer ever ${value}`),
    ...Object.entries(was.properties ?? {}).flatMap(([name, old]) => {
      if (!now.properties?.[name]) return [`${path}.${name} is gone`];
      if (requires(was, name) && !requires(now, name)) return [`${path}.${name} is now optional`];
      return compare(old, now.properties[name], `${path}.${name}`);
    }),
  ];
}

const SIDES = {
  params: { breaks: parameterBreaks, matches: (was, now) => hasType(now, was), isKept: () => true },
  // A result may stop being null, but may not take on a type that its readers have never seen.
  result: {
    breaks: resultBreaks,
    matches: (was, now) => hasType(was, now),
    isKept: ({ type }) => type !== undefined && type !== 'null',
    isNew: (now, before) => !before.some((was) => hasType(was, now)),
  },
};

function schemaBreaks(released, current, side) {
  const { breaks, matches, isKept, isNew } = SIDES[side];
  const followed = new Set();
  function compare(was, now, path) {
    if (was?.$ref && followed.has(now)) return [];
    if (was?.$ref) followed.add(now);
    const [before, after] = [choicesOf(was, released[side]), choicesOf(now, current[side])];
    const retyped = [`${path} was ${typesOf(before)} and is ${typesOf(after) || 'nothing'}`];
    if (after.some((choice) => isNew?.(choice, before))) return retyped;
    return before.filter(isKept).flatMap((old) => {
      const outcomes = after
        .filter((next) => matches(old, next))
        .map((next) => [
          ...breaks(old, next, path, compare),
          ...members(old, next, path).flatMap((pair) => compare(...pair)),
        ]);
      return outcomes.sort((a, b) => a.length - b.length)[0] ?? retyped;
    });
  }
  return compare(released[side], current[side], `${released.name} ${side}`);
}

/** Each way in which a script written for the released methods could fail with the current ones. */
export function contractBreaks(released, current): string[] {
  return released.flatMap((was) => {
    const now = current.find(({ name }) => name === was.name);
    if (!now) return [`${was.name} is gone`];
    return [
      ...(was.job === now.job ? [] : [`${was.name} is now a ${now.job ? 'job' : 'query'}`]),
      ...new Set([...schemaBreaks(was, now, 'params'), ...schemaBreaks(was, now, 'result')]),
    ];
  });
}
