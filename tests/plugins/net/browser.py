"""Prints a JSON line for each service of some types that comes, changes or goes, as python-zeroconf sees it.

usage: browser.py V4Only|V6Only TYPE...
"""
import json
import sys

import zeroconf


def report(zeroconf, service_type, name, state_change):
    info = None if state_change.name == "Removed" else zeroconf.get_service_info(service_type, name)
    details = info and {"host": info.server, "port": info.port, "addresses": sorted(info.parsed_addresses()),
                        "texts": {key.decode(): (value or b"").decode() for key, value in info.properties.items()}}
    print(json.dumps({"name": name, "change": state_change.name, **(details or {})}), flush=True)


if __name__ == "__main__":
    with zeroconf.Zeroconf(ip_version=zeroconf.IPVersion[sys.argv[1]]) as engine:
        zeroconf.ServiceBrowser(engine, sys.argv[2:], handlers=[report])
        sys.stdin.read()
