import { createHash, createHmac, randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { answerRange, listen } from './http';

const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const encode = (text) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** AWS Signature Version 4, worked out from the request as it arrived. */
function signatureOf(request, scope, signedHeaders, secret) {
  const [path, query = ''] = request.url.split('?');
  const parameters = query
    .split('&')
    .filter(Boolean)
    .map((pair) =>
      [...pair.split('='), '']
        .slice(0, 2)
        .map((part) => encode(decodeURIComponent(part)))
        .join('='),
    );
  const canonical = [
    request.method,
    path
      .split('/')
      .map((part) => encode(decodeURIComponent(part)))
      .join('/'),
    parameters.sort().join('&'),
    signedHeaders
      .split(';')
      .map((name) => `${name}:${request.headers[name]}\n`)
      .join(''),
    signedHeaders,
    request.headers['x-amz-content-sha256'],
  ].join('\n');
  const key = scope.split('/').reduce(hmac, `AWS4${secret}`);
  return hmac(
    key,
    ['AWS4-HMAC-SHA256', request.headers['x-amz-date'], scope, sha256(canonical)].join('\n'),
  ).toString('hex');
}

/** Signature Version 2, which git-annex uses. */
function oldSignatureOf({ method, url, headers }, secret) {
  const own = Object.keys(headers).filter((name) => name.startsWith('x-amz-'));
  const lines = [method, headers['content-md5'], headers['content-type'], headers.date];
  const text = [...lines, ...own.sort().map((name) => `${name}:${headers[name]}`), url].join('\n');
  return createHmac('sha1', secret).update(text).digest('base64');
}

export const S3_KEYS = { keyId: 'TESTKEY7Q4Z', secret: 'test/secret+of-the-loopback-s3' };

/**
 * A versioned, path-style S3 server on loopback that checks signatures. `put` stores an object and gives its
 * `s3://` address. With `region`, a request signed for another is refused. `publicBuckets` may be read unsigned.
 */
export async function startS3({ keys = S3_KEYS, region = undefined, publicBuckets = [] } = {}) {
  const buckets = new Map<string, Map<string, { version: string; content: Buffer }[]>>();
  const requests: { method: string; url: string; refusal?: string }[] = [];

  function put(bucket, name, content) {
    if (!buckets.has(bucket)) buckets.set(bucket, new Map());
    const version = `v.${randomUUID()}`;
    const objects = buckets.get(bucket);
    objects.set(name, [...(objects.get(name) ?? []), { version, content: Buffer.from(content) }]);
    return `s3://${bucket}/${name.split('/').map(encode).join('/')}?versionId=${version}`;
  }

  function refusalOf(request, bucket): [number, string] | undefined {
    const [, keyId, scope, signedHeaders, signature] =
      /^AWS4-HMAC-SHA256 Credential=([^/]*)\/([^,]+), ?SignedHeaders=([^,]+), ?Signature=(\w+)$/.exec(
        request.headers.authorization ?? '',
      ) ?? [];
    if (request.headers.authorization === `AWS ${keys.keyId}:${oldSignatureOf(request, keys.secret)}`)
      return undefined;
    if (request.headers.authorization?.startsWith('AWS ')) return [403, 'SignatureDoesNotMatch'];
    const isOpen = publicBuckets.includes(bucket) && ['GET', 'HEAD'].includes(request.method);
    if (!signature) return isOpen ? undefined : [403, 'AccessDenied'];
    if (keyId !== keys.keyId) return [403, 'InvalidAccessKeyId'];
    if (region && scope.split('/')[1] !== region) return [400, 'AuthorizationHeaderMalformed'];
    if (signature !== signatureOf(request, scope, signedHeaders, keys.secret))
      return [403, 'SignatureDoesNotMatch'];
    return undefined;
  }

  const server = await listen(async (request, response) => {
    const { method, url } = request;
    const [path, query] = url.split('?');
    const [, bucket, ...parts] = decodeURIComponent(path).split('/');
    const name = parts.join('/');
    const body = await buffer(request);
    const xml = (status, text) => response.writeHead(status, { 'content-type': 'application/xml' }).end(text);
    const fail = (status, code) =>
      xml(
        status,
        `<Error><Code>${code}</Code><Message>${code}</Message>${region ? `<Region>${region}</Region>` : ''}</Error>`,
      );
    const refusal = refusalOf(request, bucket);
    requests.push({ method, url, refusal: refusal?.[1] });
    if (refusal) return fail(...refusal);
    if (method === 'PUT' && name === '' && !buckets.has(bucket)) buckets.set(bucket, new Map());
    const objects = buckets.get(bucket);
    if (!objects) return fail(404, 'NoSuchBucket');
    if (name === '') return method === 'PUT' ? response.end() : xml(200, '<LocationConstraint/>');
    if (method === 'DELETE') {
      objects.delete(name);
      return response.writeHead(204).end();
    }
    if (method === 'PUT') put(bucket, name, body);
    const wanted = new URLSearchParams(query).get('versionId');
    const found = objects.get(name)?.findLast(({ version }) => !wanted || version === wanted);
    if (!found) return fail(404, wanted ? 'NoSuchVersion' : 'NoSuchKey');
    response.setHeader('x-amz-version-id', found.version);
    response.setHeader('etag', `"${createHash('md5').update(found.content).digest('hex')}"`);
    response.setHeader('last-modified', new Date(0).toUTCString());
    if (method === 'PUT') return response.end();
    const range = answerRange(request, response, found.content.length);
    if (range) response.end(found.content.subarray(range.start, range.end + 1));
  });
  return { ...server, keys, put, buckets, requests };
}
