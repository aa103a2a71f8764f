import type { LadingError } from '@shared/errors';
import { task } from '../runtime/task';

/** Says which addresses may be connected to. */
export interface AddressGuard {
  /** The same for guards that allow the same, which may then share connections. */
  id: string;
  allows(address: string, port: number): boolean;
  refusal(host: string, address: string): LadingError;
}

/** How a request reaches its server. */
export interface Route {
  proxy?: URL;
  /** Files and folders of certificate authorities, which are trusted beside the system's. */
  authorities: string[];
  guard?: AddressGuard;
  /** Why the proxy is left out. It is the error if the server cannot be reached without. */
  withoutProxy?: LadingError;
}

/** The settings that the requests of one job follow. It gives the same object for the same route to one server. */
export interface Network {
  routeTo(url: URL): Promise<Route>;
}

const MOST_NOTED = 32;
const answering = new WeakMap<AbortSignal, Map<string, URL>>();

export function noteAnswer(url: URL): void {
  const servers = answering.get(task().signal) ?? new Map<string, URL>();
  answering.set(task().signal, servers);
  if (servers.size < MOST_NOTED) servers.set(url.origin, url);
}

/** One URL of each server that has answered this job. */
export const serversOfJob = (): URL[] => [...(answering.get(task().signal)?.values() ?? [])];
