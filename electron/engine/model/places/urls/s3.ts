import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import { ServerBusy } from '../../../runtime/retry';
import type { Secret } from '../../../system/engine-link';
import { type RequestHeaders, request, shortText } from '../../../system/http';
import { s3Signature } from '../../../system/s3-signature';
import { S3_ENDPOINT_SETTING } from '../../download-settings';
import { unsupportedLogin } from './credential';
import type { Provider } from './provider-file';
import { providerFor } from './providers';
import { FIRST_REGION, objectUrl, parseS3Address, type S3Object } from './s3-address';
import type { UrlSession } from './session';

const AMAZON = 'https://s3.amazonaws.com';
const WRONG_KEYS =
  /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|AuthorizationHeaderMalformed)$/;

interface Reply {
  response: IncomingMessage;
  /** S3's name for a refusal, such as `AccessDenied`. */
  refusal?: string;
}

function endpointFor(session: UrlSession, provider?: Provider): string {
  const { AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL } = session.environment;
  const endpoint =
    provider?.endpoint ||
    AWS_ENDPOINT_URL_S3 ||
    AWS_ENDPOINT_URL ||
    session.setting(S3_ENDPOINT_SETTING) ||
    AMAZON;
  if (!/^https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?$/.test(endpoint))
    throw new LadingError('bad-provider', `The S3 endpoint ${endpoint} is not an http(s) address.`);
  return endpoint;
}

/** Only a bucket's server knows its region, and it tells when it is addressed in the wrong one. */
async function send(
  { network, regions }: UrlSession,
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
    const response = await request(network, url, {
      ...headers,
      ...(secret && (await s3Signature(url, region, secret))),
    });
    if (![301, 307, 400, 401, 403].includes(response.statusCode ?? 0)) return { response };
    const text = await shortText(response, endpoint);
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
  if (refusal === 'RequestTimeout') throw new ServerBusy('S3 gave up waiting for the request.');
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
  session: UrlSession,
  address: string,
  headers: RequestHeaders,
): Promise<IncomingMessage> {
  const { providers, privateBuckets } = session;
  const object = parseS3Address(address);
  const provider = providerFor(providers, address);
  if (provider && provider.type !== 'aws-s3' && provider.type !== 'none')
    throw unsupportedLogin(provider.type, `s3://${object.bucket}`);
  const endpoint = endpointFor(session, provider);
  const named = provider?.type === 'aws-s3' ? provider.credential : undefined;
  if (!named && !privateBuckets.has(object.bucket)) {
    const reply = await send(session, endpoint, object, headers);
    if (reply.refusal !== 'AccessDenied') return responseOf(reply, address);
  }
  const credential = session.credentialFor({
    kind: 's3',
    place: new URL(endpoint).origin,
    name: named ?? `s3-${object.bucket}`,
    signUp: provider?.signUp,
    askedBy: provider?.datasetFile,
  });
  for (;;) {
    const login = await credential.current();
    const reply = await send(session, endpoint, object, headers, login.secret);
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
