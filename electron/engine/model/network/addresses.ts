import { BlockList, isIP, SocketAddress } from 'node:net';
import type { Config } from '../../git/config';
import type { AddressGuard } from '../../system/http-route';
import { ALLOWED_ADDRESSES, privateAddress } from '../../system/private-address';

// git-annex's rule: a dataset's URLs may not lead to this machine or a private network, unless the user allows it.

const FORMER_NAME = 'annex.security.allowed-http-addresses';

const PRIVATE_V4 = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
];
const PRIVATE_V6 = ['::/127', 'fc00::/7', 'fe80::/10'];
/** The ways to write an IPv4 address as an IPv6 one. */
const EMBEDDINGS = ['::ffff:', '::ffff:0:', '64:ff9b::'];

let blocks: BlockList | undefined;

function privateBlocks(): BlockList {
  const list = new BlockList();
  for (const block of [...PRIVATE_V4, ...PRIVATE_V6]) {
    const [network = '', bits] = block.split('/');
    const isV4 = isIP(network) === 4;
    list.addSubnet(network, Number(bits), isV4 ? 'ipv4' : 'ipv6');
    for (const prefix of isV4 ? EMBEDDINGS : []) list.addSubnet(prefix + network, 96 + Number(bits), 'ipv6');
  }
  return list;
}

/** The one spelling of an IP address; `null` for any other text. */
export function canonicalAddress(text: string): string | null {
  const address = text.replace(/%.*/s, '');
  const family = isIP(address);
  if (family !== 6) return family === 4 ? address : null;
  return new SocketAddress({ address, family: 'ipv6' }).address;
}

function isPrivate(address: string): boolean {
  blocks ??= privateBlocks();
  return blocks.check(address, isIP(address) === 4 ? 'ipv4' : 'ipv6');
}

/** The words of the setting: `all`, or addresses, each perhaps as `[address]:port`. */
export function allowedAddresses(config: Config): string[] {
  return (config.get(ALLOWED_ADDRESSES) ?? config.get(FORMER_NAME) ?? '').split(/\s+/).filter(Boolean);
}

/** Whether the setting lets git-annex connect to this IP address. Without a port, to any of its ports. */
export function isAllowed(words: string[], ip: string, port?: number): boolean {
  const address = canonicalAddress(ip);
  if (address === null) return false;
  if (words.join() === 'all' || !isPrivate(address)) return true;
  return words.some((word) => {
    const [, named = word, only] = /^\[([^\]]*)\](?::(\d+))?$/.exec(word) ?? [];
    return canonicalAddress(named) === address && (only === undefined || Number(only) === port);
  });
}

export function addressGuard(root: string, config: Config): AddressGuard {
  const words = allowedAddresses(config);
  const verdicts = new Map<string, boolean>();
  return {
    id: words.join(' '),
    allows(address, port) {
      const id = `${address} ${port}`;
      if (!verdicts.has(id)) verdicts.set(id, isAllowed(words, address, port));
      return verdicts.get(id) === true;
    },
    refusal: (host, address) =>
      privateAddress(`The server ${host}`, canonicalAddress(address) ?? address, root),
  };
}
