import { expect, test } from 'vitest';
import { isTooOld } from './annex-version';
import { explainFailure } from './tool-errors';

// As git 2.39 and 2.56, curl 7.88, and git-annex 10.20230126 and 10.20260213 say them.
const ACCESS = "fatal: unable to access 'https://lab.test/a/': ";
const FAILED = 'https://lab.test/a download failed: ';
const response = (status) =>
  `git-annex: WebDAV test failed: HttpExceptionRequest Request {\n  host = "lab.test"\n  responseTimeout = ResponseTimeoutNone\n}\n (StatusCodeException (Response {responseStatus = Status {statusCode = ${status}, statusMessage = "x"}`;

test.each([
  ['fatal: protocol error: bad line length character: Welc', 'tool-failed', 'prints a greeting'],
  [response(500), 'server-busy', 'out of order (500)'],
  [response(401), 'login-needed', 'refused the login'],
  [`${ACCESS}The requested URL returned error: 503`, 'server-busy', '(503)'],
  [`${FAILED}Internal Server Error`, 'server-busy', '(Internal Server Error)'],
  [`${FAILED}Too Many Requests`, 'server-busy', 'too many requests'],
  ['curl: (22) The requested URL returned error: 429', 'server-busy', 'too many requests'],
  [`${FAILED}Not Found`, 'not-found', 'no such file'],
  [`${FAILED}Forbidden`, 'access-denied', 'refuses access'],
  [`${ACCESS}The requested URL returned error: 403`, 'access-denied', 'refuses access'],
  [`${FAILED}Unauthorized`, 'login-needed', 'refused the login'],
  [`${ACCESS}CONNECT tunnel failed, response 407`, 'proxy-failed', 'wants a login'],
  [
    `${FAILED}ProxyConnectException "lab.test" 443 (Status {statusCode = 403, statusMessage = "Forbidden"})`,
    'proxy-failed',
    'answered 403',
  ],
  [`${ACCESS}Could not resolve proxy: proxy.test`, 'proxy-failed', 'proxy.test cannot be reached'],
  [
    `${ACCESS}Failed to connect to lab.test:443 over proxy 127.0.0.1 after 0 ms: Could not connect to server`,
    'proxy-failed',
    '127.0.0.1 cannot be reached',
  ],
  [
    `${FAILED}ConnectionFailure Network.Socket.getAddrInfo (called with preferred socket type/protocol: AddrInfo {addrFlags = []}, host name: Just "lab.test", service name: Just "80"): does not exist`,
    'unreachable',
    'lab.test was not found',
  ],
  [`${ACCESS}Could not resolve host: lab.test`, 'unreachable', 'lab.test was not found'],
  ['ssh: connect to host lab.test port 22: Connection timed out', 'unreachable', 'in time'],
  [`${FAILED}ResponseTimeout`, 'connection-lost', 'stopped answering'],
  [`${FAILED}NoResponseDataReceived`, 'connection-lost', 'was lost'],
  [`${FAILED}ResponseBodyTooShort 100 3`, 'connection-lost', 'was lost'],
  [`${ACCESS}Empty reply from server`, 'connection-lost', 'was lost'],
  [
    `${FAILED}HandshakeFailed (Error_Protocol "certificate has unknown CA" UnknownCa)`,
    'bad-certificate',
    'not trusted',
  ],
  [
    `${ACCESS}SSL certificate OpenSSL verify result: self-signed certificate (18)`,
    'bad-certificate',
    'not trusted',
  ],
  [
    `${FAILED}HandshakeFailed (Error_Protocol "certificate rejected: [NameMismatch \\"127.0.0.1\\"]" CertificateUnknown)`,
    'bad-certificate',
    'another name',
  ],
  [`${ACCESS}gnutls_handshake() failed: An unexpected TLS packet was received.`, 'tls-failed', 'HTTPS'],
  [
    `${FAILED}HandshakeFailed (Error_Protocol "record exceeding maximum size" RecordOverflow)`,
    'tls-failed',
    'HTTPS',
  ],
  [
    `${FAILED}Configuration of annex.security.allowed-ip-addresses does not allow accessing address 10.0.0.7`,
    'private-address',
    '10.0.0.7',
  ],
  ["git: 'remote-osf' is not a git command. See 'git --help'.", 'missing-tool', 'pip install datalad-osf'],
  ["git: 'remote-datalad-annex' is not a git command.", 'missing-tool', 'pip install datalad-next'],
  [
    'Cannot run git-annex-remote-uncurl -- It is not installed in PATH',
    'missing-tool',
    'pip install datalad-next',
  ],
  ["git: 'remote-htps' is not a git command.", 'bad-source', 'git-remote-htps'],
  ["Invalid option `--batch-keys'\n\nUsage: git-annex COMMAND", 'annex-too-old', '10.20220822 or later'],
])('%s is %s', (text, code, words) => {
  expect(explainFailure(text)).toMatchObject({ code, message: expect.stringContaining(words) });
});

test('versions of git-annex are compared by their dates', () => {
  const versions = ['8.20210223', '10.20220724-g1a2b', '10.20220822', '10.20260213-g1b94', 'dev'];
  expect(versions.filter(isTooOld)).toEqual(['8.20210223', '10.20220724-g1a2b']);
});
