/** Where the branches of a remote are kept as they were last seen. */
export function trackingPrefix(name: string): string {
  return `refs/remotes/${name}/`;
}

/** The refspec that fetches every branch of a remote. */
export function allBranchesOf(name: string): string {
  return `+refs/heads/*:${trackingPrefix(name)}*`;
}

/** Gives the variables of one remote their full names, as they are written to the config. */
export function remoteSettings<Value>(name: string, variables: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(variables).map(([key, value]) => [`remote.${name}.${key}`, value]),
  );
}
