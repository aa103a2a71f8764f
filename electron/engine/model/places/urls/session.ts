import type { Config } from '../../../git/config';
import type { askEngine, WantedLogin } from '../../../system/engine-link';
import type { Network } from '../../../system/http-route';
import { downloadSettings } from '../../download-settings';
import { Credential, type LoginSources } from './credential';
import type { Provider } from './provider-file';

export type Scheme = 'Basic' | 'Bearer' | 'Token';

/** All that the `datalad` remote learns of servers and logins. It serves one dataset in one job. */
export class UrlSession implements LoginSources {
  /** Servers that asked for a login though no provider names them. */
  readonly challenged = new Map<string, Scheme>();
  readonly regions = new Map<string, string>();
  readonly privateBuckets = new Set<string>();
  readonly environment = process.env;
  readonly setting: LoginSources['setting'];
  private readonly credentials = new Map<string, Credential>();

  constructor(
    config: Config,
    readonly providers: Provider[],
    readonly network: Network,
    readonly ask: typeof askEngine,
  ) {
    const settings = downloadSettings(config);
    this.setting = (key) => settings.get(key);
  }

  credentialFor(wanted: WantedLogin): Credential {
    const id = JSON.stringify(wanted);
    const credential = this.credentials.get(id) ?? new Credential(this, wanted);
    this.credentials.set(id, credential);
    return credential;
  }
}
