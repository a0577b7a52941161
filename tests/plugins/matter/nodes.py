"""Starts a daemon that is a Matter node, on a network of its own."""
import contextlib
import json
import os

from authority import Authority
from controller import PASSCODE, Refused, Session, commission
from running import wait_until
from serving import DaemonTest

assert "IN_NETNS_PEER" in os.environ, "these tests run only through in_netns.py"
PLUG = """int calls; int last;
void MatterInvoke(int endpoint, int cluster, int command) { calls++; last = command; }
int main() { matterAdd(MATTER_PLUG); return matterStart(); }"""


class NodeTest(DaemonTest):
    def launch(self, source=PLUG, packs=None, **settings):
        self.write("p.tc", source)
        matter = {"passcode": PASSCODE, "discriminator": 3840, **settings}
        matter = {key: value for key, value in matter.items() if value is not None}
        self.serve(json.dumps({"extends": "full", "packs": {"matter": matter, **(packs or {})},
                               "slots": [{"program": "p.tc", "autoexec": True}]}))
        self.port = wait_until(lambda: self.status()["Port"], "matterStart")

    def kill(self):
        self.daemon.kill()
        self.daemon.wait()

    def status(self):
        return self.ask("Matter")["Matter"]

    def dial(self, host="fd00:6d6f:7465::1"):
        return self.enterContext(contextlib.closing(Session((host, self.port))))

    def pair(self, fabric=1):
        """Gives the administrator's session, and leaves the fabric's `authority`."""
        self.authority = Authority(fabric)
        self.ask("MatterOpen")
        return commission(self.dial, self.authority)

    @contextlib.contextmanager
    def refused(self, *status):
        with self.assertRaises(Refused) as caught:
            yield
        self.assertEqual(caught.exception.args, status)
