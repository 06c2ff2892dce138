import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** The only block of IPv6 that is handed out to the internet. */
const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');

/** Which addresses may be dialled. It resolves nothing and opens nothing. */
export class Policy {
  private readonly hosts = new Set<string>();
  private readonly networks: [Address, number][] = [];

  /** Each entry is a host name, an address or a CIDR that may be reached although it is private. */
  constructor(allowed: readonly string[]) {
    for (const entry of allowed) {
      if (ipaddr.isValidCIDR(entry)) this.networks.push(ipaddr.parseCIDR(entry));
      else if (ipaddr.isValid(entry)) this.networks.push(singleAddress(ipaddr.process(entry)));
      else this.hosts.add(canonical(entry));
    }
  }

  /** Why `host`, which resolved to `address`, may not be dialled: its kind of range. Null if it may. */
  objection(host: string, address: string): string | null {
    if (this.hosts.has(canonical(host))) return null;
    // This unwraps ::ffff:a.b.c.d, which the system would dial as IPv4.
    const parsed = ipaddr.process(address);
    const isAllowed = this.networks.some(
      (network) => network[0].kind() === parsed.kind() && parsed.match(network),
    );
    if (isAllowed) return null;
    const range = parsed.range();
    if (range !== 'unicast') return range;
    return parsed.kind() === 'ipv6' && !parsed.match(GLOBAL_IPV6) ? 'reserved' : null;
  }
}

function singleAddress(address: Address): [Address, number] {
  return [address, address.kind() === 'ipv4' ? 32 : 128];
}

function canonical(host: string): string {
  return host.toLowerCase().replace(/\.$/, '');
}
