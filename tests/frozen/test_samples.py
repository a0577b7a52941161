"""What the first release wrote still opens, and what a later one may write is refused and left alone."""
import json
import re
import shutil
import struct
import zlib

from releases import FIRST
from running import wait_until
from visiting import WebTest

PROGRAMS = ["tinyc.tc", "scripter.tas", "microscript.ems", "bitlash.btl"]


def with_next_version(file):
    changed = file[:4] + struct.pack("<I", 2) + file[8:-4]
    return changed + struct.pack("<I", zlib.crc32(changed))


class SampleTest(WebTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(FIRST / "programs", self.folder / "programs")
        self.restore_data()

    def restore_data(self):
        shutil.copytree(FIRST / "data", self.data, dirs_exist_ok=True)

    def test_source_and_bytecode_of_each_language_find_what_they_stored(self):
        for source in (self.folder / "programs" / name for name in PROGRAMS):
            for program, engine in (source, "auto"), *((source.with_suffix(".tcb"), each)
                                                       for each in ("interpreter", "jit")):
                self.restore_data()
                printed = self.mote("run", program, "--virtual-time", "--for=1s", f"--engine={engine}")
                self.assertEqual(printed, source.with_suffix(".out").read_text().splitlines(), program)
                self.assertEqual(self.log, "")

    def serve_frozen_manifest(self):
        self.environment["LISTEN"] = "127.0.0.1:0"
        self.serve((FIRST / "manifest.yaml").read_text())
        self.port = int(re.search(r"the pages are at http://.*:(\d+)/", self.daemon_log())[1])

    def test_a_manifest_starts_a_device_with_its_settings_counters_and_slots(self):
        self.serve_frozen_manifest()
        for command, value in {"Mem3": "Küche", "Timezone": "+05:30", "DeviceName": "Cellar", "SetOption57": "ON",
                               "Counter1": 1234}.items():
            self.assertEqual(self.ask(command), {command: value})
        self.assertEqual(self.ask("Power"), {"POWER": "ON"})
        self.assertEqual(self.ask("Status 5")["StatusNET"]["Mac"], "02:17:63:3A:8B:F2")
        self.assertEqual(wait_until(lambda: self.ask("Status 10")["StatusSNS"].get("Water"), "it"), {"Total": 5678})
        self.assertEqual(self.value(0, "runs"), 2)
        self.assertIn("home.tc", json.dumps(self.slots()[1]))

    def test_the_routes_and_the_runtimes_commands_answer(self):
        self.serve_frozen_manifest()
        for target in ["/", "/main", "/cm?cmnd=Power", "/cs", "/tc", "/ide", "/ufs/home.tc", "/ufse?file=/home.tc",
                       "/tc_api?cmd=status"]:
            self.fetch(target)
        self.upload("/tc_upload?slot=2&api=1", "new.tc", "int main() { return 0; }")
        for command in ["TinyC", "TinyCStop 2", "TinyCLoad 2 /new.tc", "TinyCRun 2", "TinyCAuto 2 1", "TinyCExec",
                        "TinyCInfo", "TinyCReset 2", "Packs", "PackLoad fs", "PackReload web", "PackUnload web",
                        "ManifestReload"]:
            self.assertNotIn("Command", self.ask(command), command)

    def test_a_newer_file_is_refused_and_left_alone(self):
        self.write("device.tc", 'int main() { char reply[99]; tasmCmd("Mem1 1", reply); return 0; }')
        for name, change, program, status in [
            ("programs/tinyc.tcb", with_next_version, "programs/tinyc.tcb", 65),
            ("mote-data/persist/tinyc.vars", with_next_version, "programs/tinyc.tc", 78),
            ("mote-data/device.json", lambda _: b'{"version": 2, "values": [1]}', "device.tc", 78),
            ("mote-data/bitlash.store", lambda old: old * 4, "programs/bitlash.btl", 78),
            ("mote-data/matter.state", lambda old: old[:8] + b"\2" + old[9:], "programs/home.tc", 78),
            ("mote-data/homekit.state", lambda old: old[:8] + b"\2" + old[9:], "programs/home.tc", 78),
        ]:
            self.restore_data()
            file = self.folder / name
            file.write_bytes(newer := change(file.read_bytes()))
            self.mote("run", program, "--virtual-time", "--for=2s", status=status)
            self.assertRegex(self.log, f"{file.name}.*(upgrade mote|newer version)")
            self.assertEqual(file.read_bytes(), newer)
            self.assertEqual(list(self.folder.rglob("*.damaged*")), [])
