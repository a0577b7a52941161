"""The Hue bridge and mDNS, on a network of two hosts: this one is 192.0.2.1, and the peer 192.0.2.2."""
import json
import os
import subprocess
import sys

from in_netns import ON_PEER
from running import SECONDS, wait_until
from serving import DaemonTest

assert "IN_NETNS_PEER" in os.environ, "these tests run only through in_netns.py"

SCRIPT = """>D
on=0
bri=100
plug=1
>E
if upd[on]>0 {
print on %0on% at %0bri%
}
>B
mdns("meter-" "-" "everhome")
>H
Desk lamp,D,on=on,bri=bri
Fan,S,on=plug
"""

# The steps of an Echo.
ASSISTANT = r"""
import json, re, socket, urllib.request, xml.etree.ElementTree as tree
search = socket.socket(type=socket.SOCK_DGRAM)
search.settimeout(1)
while True:
    search.sendto(b'M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nMAN: "ssdp:discover"\r\nMX: 1\r\n'
                  b'ST: urn:schemas-upnp-org:device:basic:1\r\n\r\n', ("239.255.255.250", 1900))
    try:
        location = re.search(r"LOCATION: (\S+)", search.recv(2000).decode())[1]
        break
    except TimeoutError:
        pass
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
model = tree.parse(opener.open(location)).find(".//{*}modelName").text
def ask(path, method="GET", body=None):
    url = location.replace("/description.xml", path)
    return json.load(opener.open(urllib.request.Request(url, body, method=method)))
user = "/api/" + ask("/api", "POST", b'{"devicetype":"Echo"}')[0]["success"]["username"]
print(json.dumps([location, model, ask(user + "/lights"),
                  ask(user + "/lights/1/state", "PUT", b'{"on":true,"bri":999}'),
                  ask(user + "/lights/1")["state"], ask(user + "/lights/3")]))
"""

FINDER = """
from zeroconf import Zeroconf
print(Zeroconf().get_service_info("_everhome._tcp.local.", "meter-02AB34CD56EF._everhome._tcp.local.", 30_000).server)
"""


class LanTest(DaemonTest):
    def on_peer(self, source):
        return subprocess.run([*ON_PEER, sys.executable, "-c", source], stdout=subprocess.PIPE, text=True, check=True,
                              timeout=SECONDS).stdout

    def test_an_assistant_finds_and_switches_a_light(self):
        self.write("p.tas", SCRIPT)
        self.serve("extends: full\nslots: [{program: p.tas, autoexec: true}]\npacks:\n  device: {mac: 02AB34CD56EF}\n"
                   "  web: {listen: '0.0.0.0:8080', password: secret, open_endpoints: true}\n")
        location, model, lights, changed, state, missing = json.loads(self.on_peer(ASSISTANT))
        self.assertEqual([location, model], ["http://192.0.2.1:8080/description.xml", "Philips hue bridge 2012"])
        self.assertEqual([(light["name"], light["type"], light["state"]["on"]) for light in lights.values()],
                         [("Desk lamp", "Dimmable light", False), ("Fan", "On/Off plug-in unit", True)])
        self.assertNotEqual(lights["1"]["uniqueid"], lights["2"]["uniqueid"])
        self.assertEqual(changed, [{"success": {"/lights/1/state/on": True}},
                                   {"success": {"/lights/1/state/bri": 254}}])
        self.assertEqual([state["on"], state["bri"], missing[0]["error"]["type"]], [True, 254, 3])
        wait_until(lambda: self.printed() == ["on 1 at 254"], ">E")
        self.assertIn("meter-", self.on_peer(FINDER))
