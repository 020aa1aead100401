import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Resolve = (hostname: string) => Promise<LookupAddress[]>;

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3'); // RFC 4291, 2.4
// Prefixes whose addresses carry an IPv4 address, and the byte at which it starts.
const IPV4_CARRIERS = Object.entries({
  '::ffff:0:0/96': 12, // mapped, RFC 4291
  '::ffff:0:0:0/96': 12, // translated, RFC 2765
  '::/96': 12, // compatible, RFC 4291
  '64:ff9b::/96': 12, // NAT64, RFC 6052
  '2002::/16': 2, // 6to4, RFC 3056
}).map(([range, offset]) => ({ range: ipaddr.IPv6.parseCIDR(range), offset }));

export class AddressRefusedError extends Error {}

/**
 * Why a host name may not lead to this address, if it may not. An exact name is trusted anywhere but on
 * link-local addresses, where clouds serve credentials. A wildcard lets a visitor pick the name, so it must be public.
 */
export function refuseAddress(text: string, wildcard: boolean): string | undefined {
  if (!ipaddr.isValid(text)) return 'unparsable address';
  const address = unwrap(ipaddr.parse(text));
  const range = address.range();
  if (range === 'linkLocal') return 'link-local address';
  if (!wildcard) return undefined;
  if (range !== 'unicast') return `${range} address`;
  return address instanceof ipaddr.IPv6 && !address.match(GLOBAL_UNICAST) ? 'reserved address' : undefined;
}

/** Resolves once. The caller connects to what this returns, so that a second answer cannot differ (DNS rebinding). */
export async function checkedAddresses(
  hostname: string,
  wildcard: boolean,
  resolve: Resolve = (name) => lookup(name, { all: true }),
): Promise<[LookupAddress, ...LookupAddress[]]> {
  const found = await resolve(hostname);
  const [first, ...rest] = found.filter(({ address }) => refuseAddress(address, wildcard) === undefined);
  if (first === undefined) throw new AddressRefusedError(refuseAddress(found[0]?.address ?? '', wildcard));
  return [first, ...rest];
}

function unwrap(address: Address): Address {
  if (address instanceof ipaddr.IPv4) return address;
  const carrier = IPV4_CARRIERS.find(({ range }) => address.match(range));
  return carrier ? new ipaddr.IPv4(address.toByteArray().slice(carrier.offset, carrier.offset + 4)) : address;
}

// Node does not call this for a literal address, which is how one that is written literally stays allowed.
export function guardedLookup(wildcard: boolean): LookupFunction {
  return (hostname, { all }, callback) => {
    checkedAddresses(hostname, wildcard).then(
      (addresses) => (all ? callback(null, addresses) : callback(null, addresses[0].address, addresses[0].family)),
      (error: NodeJS.ErrnoException) => callback(error, ''),
    );
  };
}
