"""Which network addresses are public."""

from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

Classifier = Callable[[str, int], bool]  # Whether an IP address and port are public.

_NAT64 = ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ip_network("2000::/3")
# Reserved ranges that some versions of Python call global.
_RESERVED = [ip_network(each) for each in ("192.0.0.0/24", "192.88.99.0/24", "3fff::/20")]


def is_public(ip: str, port: int = 0) -> bool:
    """Whether `ip` is on the open internet, as opposed to this machine or a network around it."""
    try:
        address = ip_address(ip)
    except ValueError:
        return False
    if isinstance(address, IPv6Address):
        carried = IPv4Address(address.packed[-4:]) if address in _NAT64 else None
        if inner := address.ipv4_mapped or address.sixtofour or carried:
            return is_public(str(inner))
        if address not in _GLOBAL_UNICAST:
            return False
    reserved = address.is_multicast or any(address in network for network in _RESERVED)
    return address.is_global and not reserved
