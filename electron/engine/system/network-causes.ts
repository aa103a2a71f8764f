import type { ErrorCode } from '@shared/error-codes';

/** A pattern in a tool's text, and the error that it stands for. `$1` is the first group that took part. */
export type Cause = [pattern: RegExp, code: ErrorCode, message: string];

/**
 * An HTTP status as curl gives it, as git-annex shows a whole response, and as it reports a download.
 * The last has only the server's phrase.
 */
function status(codes: string, phrases: string): RegExp {
  return new RegExp(
    `(?:returned error: |RPC failed; HTTP |statusCode = )(${codes})\\b|download failed: (${phrases})`,
  );
}

/** What git, curl, ssh and git-annex's own HTTP client say of a network. The first match wins. */
export const NETWORK_CAUSES: Cause[] = [
  [
    /allowed-url-schemes does not allow accessing (\w+):/,
    'bad-source',
    'git-annex does not download from $1: addresses unless the git setting annex.security.allowed-url-schemes lists them.',
  ],
  [
    /(?:response|returned error:|HTTP code|statusCode =) 407\b|download failed: Proxy Authentication Required/,
    'proxy-failed',
    'The proxy wants a login, or refused the one that it was given.',
  ],
  [
    /CONNECT tunnel failed, response (\d+)|Received HTTP code (\d+) from proxy|ProxyConnectException[^{]{0,300}\{statusCode = (\d+)/,
    'proxy-failed',
    'The proxy did not connect to the server, and answered $1.',
  ],
  [
    /Could not resolve proxy: ([^\s:]+)|Failed to connect to \S+ (?:port \d+ )?(?:over proxy|via) (\S+)/,
    'proxy-failed',
    'The proxy $1 cannot be reached. Check your proxy settings and your connection.',
  ],
  [
    /http proxy settings not used due to annex\.security[\s\S]*(?:ConnectionFailure|ConnectionTimeout)/,
    'proxy-failed',
    "git-annex did not use the proxy, because that has a private address. Add the proxy's address to the git setting annex.security.allowed-ip-addresses.",
  ],
  [
    /Authentication failed|returned error: 401|download failed: Unauthorized|statusCode = 401\b/,
    'login-needed',
    'The server refused the login.',
  ],
  [
    status('403', 'Forbidden'),
    'access-denied',
    'The server refuses access. It may need a login, or an account with more rights.',
  ],
  [status('404|410', 'Not Found|Gone'), 'not-found', 'The server answers that it has no such file.'],
  [
    status('429', 'Too Many Requests|Slow Down'),
    'server-busy',
    'The server gets too many requests. Try again later.',
  ],
  [
    status(
      '5\\d\\d|408',
      'Internal Server Error|Bad Gateway|Service (?:Temporarily )?Unavailable|(?:Gateway|Request) Time-?out',
    ),
    'server-busy',
    'The server is busy or out of order ($1). Try again later.',
  ],
  [
    /Could not resolve host(?:name)?:? ([^\s:]+)|getAddrInfo.{0,400}?host name: (?:Just )?"([^"]+)"/,
    'unreachable',
    'The server $1 was not found. Check the address and your connection.',
  ],
  [/certificate has expired/, 'bad-certificate', "The server's certificate has expired."],
  [
    /NameMismatch|certificate subject name/,
    'bad-certificate',
    "The server's certificate is for another name.",
  ],
  [
    /SSL certificate (?:problem|OpenSSL verify)|certificate verification failed|certificate has unknown CA|certificate rejected/,
    'bad-certificate',
    "The server's certificate is not trusted.",
  ],
  [
    /Operation too slow|ResponseTimeout\b|Transfer (?:seems to have|stalled)/,
    'connection-lost',
    'The server stopped answering.',
  ],
  [/timed out|ConnectionTimeout/i, 'unreachable', 'The server cannot be reached: it did not answer in time.'],
  [
    /Connection refused|Failed to connect|Couldn't connect|Network is unreachable|No route to host|ConnectionFailure|HostCannotConnect/i,
    'unreachable',
    'The server cannot be reached.',
  ],
  [
    /HandshakeFailed \(Error_(?:Protocol|Packet)|gnutls_handshake\(\) failed: (?!The TLS connection was non|Error in the pu)|SSL routines::(?!unexpected eof)/,
    'tls-failed',
    'No secure connection to the server could be set up. Check that the address is right, and that the server speaks HTTPS.',
  ],
];

/** These also follow other faults, so they are looked for late. */
export const CONNECTION_LOST: Cause = [
  /Connection reset|Connection closed|hung up unexpectedly|early EOF|Broken pipe|transfer closed|Empty reply from server|end of response with \d+ bytes missing|NoResponseDataReceived|ResponseBodyTooShort|IncompleteHeaders|InvalidChunkHeaders|HandshakeFailed|non-properly terminated|Error in the pu(?:ll|sh) function|unexpected eof while reading|was not closed cleanly|unexpected disconnect/i,
  'connection-lost',
  'The connection was lost.',
];
