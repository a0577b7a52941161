"""The controllers that paired with the first release are still let in."""
import contextlib
import importlib
import json
import shutil
import sys

from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from releases import FIRST
from running import PROJECT, wait_until
from serving import DaemonTest

sys.path += [str(PROJECT / "tests/plugins" / pack) for pack in ("matter", "homekit")]
authority, matter, hap = map(importlib.import_module, ["authority", "controller", "hap"])
KEYS = json.loads((FIRST / "controllers.json").read_text())


class PairingsTest(DaemonTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(FIRST / "data", self.data)
        self.start_daemon("full")

    def dial(self, protocol, command):
        port = wait_until(lambda: self.ask(command)[command]["Port"], command)
        return self.enterContext(contextlib.closing(protocol.Session(("::1", port))))

    def test_matter(self):
        fabric, keys = authority.Authority(), KEYS["matter"]
        fabric.key = ec.derive_private_key(int(keys["key"], 16), ec.SECP256R1())
        for name in "intermediate", "root_point", "protection_key":
            setattr(fabric, name, bytes.fromhex(keys[name]))
        session = self.dial(matter, "Matter").prove_certificate(fabric)
        basic_information, node_label = 0x28, 5
        self.assertEqual(session.read(0, basic_information, node_label), "Hall")

    def test_homekit(self):
        keys = KEYS["homekit"]
        bridge_key = ed25519.Ed25519PublicKey.from_public_bytes(bytes.fromhex(keys["bridge_key"]))
        owner = hap.Controller((keys["bridge"].encode(), bridge_key))
        owner.id = keys["id"].encode()
        owner.key = ed25519.Ed25519PrivateKey.from_private_bytes(bytes.fromhex(keys["key"]))
        self.assertEqual(self.dial(hap, "HomeKit").verify(owner).read("2.10"), [True])
