import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import type { Secret } from '../../../system/engine-link';
import { type RequestHeaders, request, shortText } from '../../../system/http';
import { FIRST_REGION, s3Signature } from '../../../system/s3-signature';
import { gitSetting, S3_ENDPOINT_SETTING } from '../../download-settings';
import { credentialFor, unsupportedLogin } from './credential';
import type { Provider } from './provider-file';
import { providerFor } from './providers';
import { objectUrl, parseS3Address, type S3Object } from './s3-address';

const AMAZON = 'https://s3.amazonaws.com';
const WRONG_KEYS =
  /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|AuthorizationHeaderMalformed)$/;

const regions = new Map<string, string>();
const privateBuckets = new Set<string>();

interface Reply {
  response: IncomingMessage;
  /** S3's name for a refusal, such as `AccessDenied`. */
  refusal?: string;
}

async function endpointFor(provider?: Provider): Promise<string> {
  const { AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL } = process.env;
  const endpoint =
    provider?.endpoint ||
    AWS_ENDPOINT_URL_S3 ||
    AWS_ENDPOINT_URL ||
    (await gitSetting(S3_ENDPOINT_SETTING)) ||
    AMAZON;
  if (!/^https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?$/.test(endpoint))
    throw new LadingError('bad-provider', `The S3 endpoint ${endpoint} is not an http(s) address.`);
  return endpoint;
}

/** Only a bucket's server knows its region, and it tells when it is addressed in the wrong one. */
async function send(
  endpoint: string,
  object: S3Object,
  headers: RequestHeaders,
  secret?: Secret,
): Promise<Reply> {
  const id = `${endpoint} ${object.bucket}`;
  for (let isRetry = false; ; isRetry = true) {
    const region = regions.get(id) ?? FIRST_REGION;
    const isRegional = endpoint === AMAZON && region !== FIRST_REGION;
    const url = objectUrl(isRegional ? `https://s3.${region}.amazonaws.com` : endpoint, object);
    const response = await request(url, {
      ...headers,
      ...(secret && (await s3Signature(url, region, secret))),
    });
    if (![301, 307, 400, 401, 403].includes(response.statusCode ?? 0)) return { response };
    const text = await shortText(response);
    const right = String(response.headers['x-amz-bucket-region'] ?? /<Region>([^<]*)/.exec(text)?.[1] ?? '');
    if (isRetry || right === region || !/^[a-z]+(-[a-z]+)*-\d+$|^[a-z]+$/.test(right)) {
      const unnamed = [401, 403].includes(response.statusCode ?? 0) ? 'AccessDenied' : undefined;
      return { response, refusal: /<Code>(\w+)/.exec(text)?.[1] ?? unnamed };
    }
    regions.set(id, right);
  }
}

function responseOf({ response, refusal }: Reply, address: string): IncomingMessage {
  if (!refusal) return response;
  if (refusal === 'RequestTimeTooSkewed')
    throw new LadingError('not-available', "S3 refused the request because this computer's clock is wrong.");
  if (refusal !== 'AccessDenied')
    throw new LadingError('not-available', `S3 refused ${address} (${refusal}).`);
  throw new LadingError(
    'access-denied',
    `Your S3 keys give no access to ${address}. You can change them under Logins.`,
  );
}

/** GETs an `s3://` address. A bucket that no provider names is tried without keys first. */
export async function openS3(
  address: string,
  headers: RequestHeaders,
  providers: Provider[],
): Promise<IncomingMessage> {
  const object = parseS3Address(address);
  const provider = providerFor(providers, address);
  if (provider && provider.type !== 'aws-s3' && provider.type !== 'none')
    throw unsupportedLogin(provider.type, `s3://${object.bucket}`);
  const endpoint = await endpointFor(provider);
  const named = provider?.type === 'aws-s3' ? provider.credential : undefined;
  if (!named && !privateBuckets.has(object.bucket)) {
    const reply = await send(endpoint, object, headers);
    if (reply.refusal !== 'AccessDenied') return responseOf(reply, address);
  }
  const credential = credentialFor({
    kind: 's3',
    place: new URL(endpoint).origin,
    name: named ?? `s3-${object.bucket}`,
    signUp: provider?.signUp,
    askedBy: provider?.datasetFile,
  });
  for (;;) {
    const login = await credential.current();
    const reply = await send(endpoint, object, headers, login.secret);
    // To keys that have worked before, AccessDenied speaks of this one object.
    if (WRONG_KEYS.test(reply.refusal ?? '') || (reply.refusal === 'AccessDenied' && login.untried)) {
      credential.refuse(login);
      continue;
    }
    if ((reply.response.statusCode ?? 0) < 300) {
      privateBuckets.add(object.bucket);
      await credential.accept(login);
    }
    return responseOf(reply, address);
  }
}
