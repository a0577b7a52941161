"""Every builtin survives extreme numbers, empty and unterminated arrays, wrong handles and any order of calls.

MOTE_SEEDS=10:500 chooses other calls than the first few thousand.
"""
import json
import os
import subprocess

from running import MOTE, PROJECT, ProgramTest

SEEDS = os.environ.get("MOTE_SEEDS", "0:8").split(":")
PACKS = sorted(path.parent.name for path in PROJECT.glob("plugins/*/pack.yaml"))


class HostileTest(ProgramTest):
    def test_every_builtin(self):
        called = set()
        for pack in PACKS:
            with self.subTest(pack=pack):
                done = subprocess.run([MOTE.parent.parent / "tests/hostile_calls", pack, *SEEDS], cwd=self.folder,
                                      stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
                calls = done.stdout.splitlines()
                called.update(call.partition("(")[0] for call in calls)
                seeds = [call for call in calls if call.startswith("seed ")]
                self.assertEqual(done.returncode, 0, "\n".join([*seeds[-1:], *calls[-3:], done.stderr[:3000]]))
        builtins = json.loads("".join(self.mote("builtins", "--json")))
        offered = {item["name"] for item in builtins if item["kind"] in ("function", "variable")}
        self.assertEqual(offered - called, set())
