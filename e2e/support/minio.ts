import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';
import { listen } from './http';
import { S3_KEYS } from './s3';
import { requireTag, scratch } from './sandbox';

/** A real S3 server on loopback. `environment` logs git-annex in, and `settings` are those of an S3 remote there. */
export async function startMinio() {
  requireTag('minio');
  const free = await listen(() => {});
  await free.stop();
  const { port, url } = free;
  const { keyId, secret } = S3_KEYS;
  const env = {
    MINIO_ROOT_USER: keyId,
    MINIO_ROOT_PASSWORD: secret,
    MINIO_BROWSER: 'off',
    MINIO_UPDATE: 'off',
  };
  const args = ['server', '--quiet', '--address', `127.0.0.1:${port}`, '--certs-dir', scratch(), scratch()];
  const server = spawn('minio', args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(server, 'exit');
  const client = new AwsClient({
    accessKeyId: keyId,
    secretAccessKey: secret,
    service: 's3',
    region: 'us-east-1',
    retries: 0,
  });
  const isUp = () =>
    client.fetch(url).then(
      ({ ok }) => ok,
      () => false,
    );
  while (!(await Promise.race([isUp(), ended.then(() => Promise.reject(new Error('MinIO did not start.')))])))
    await pause(100);

  async function send(method, path, body = undefined) {
    const response = await client.fetch(`${url}/${path}`, { method, body });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
  }

  /** Lets anyone read a bucket's objects, in all their versions. */
  function publish(bucket) {
    const Action = ['s3:GetObject', 's3:GetObjectVersion'];
    const Statement = [
      { Effect: 'Allow', Principal: { AWS: ['*'] }, Action, Resource: [`arn:aws:s3:::${bucket}/*`] },
    ];
    return send('PUT', `${bucket}?policy`, JSON.stringify({ Version: '2012-10-17', Statement }));
  }

  return {
    url,
    send,
    publish,
    environment: { AWS_ACCESS_KEY_ID: keyId, AWS_SECRET_ACCESS_KEY: secret },
    settings: [
      'type=S3',
      'encryption=none',
      'host=127.0.0.1',
      `port=${port}`,
      'protocol=http',
      'requeststyle=path',
    ],
    stop: () => server.kill('SIGKILL') && ended,
  };
}
