"""CMake reads a manifest's packs and languages as mote itself does."""
import json
import re
import subprocess

from running import PROJECT, ProgramTest


class GatedBuildTest(ProgramTest):
    def test_cmake_and_mote_choose_the_same_packs(self):
        script = self.write("choose.cmake", f"cmake_minimum_required(VERSION 3.25)\nset(PROJECT_SOURCE_DIR {PROJECT})\n"
                            f"set(MOTE_HOME {self.folder})\ninclude({PROJECT}/cmake/manifest.cmake)")
        self.write("base/base.yaml", "extends: slim\npacks: [device]")
        every = " ".join(sorted(path.parent.name for path in PROJECT.glob("compiler/*/CMakeLists.txt")))
        for manifest, languages in [
            ("extends: slim", ""),
            ("name: everything", every),
            ("extends: 'base/base.yaml' # packs: all\nlanguages: tinyc\npacks: fs", "tinyc"),
            ("languages:\n- tinyc\npacks:\n  - fs\n  - std:\n      loop_period: 2ms\n  - {device: true}", "tinyc"),
            ("packs:\r\n  # crypto:\r\n  std:\r\n    shares: {text: 1kB}\r\n\r\n  \"fs\":\r\nlanguages: []", ""),
            ("packs: {std: {shares: {entries: 5, text: 1kB}},\n  fs: , crypto: false}", every),
            ("extends: full\npacks:\n  crypto: off\nslots:\n- {program: 'a;#[b', packs: [std]}", every),
        ]:
            with self.subTest(manifest=manifest):
                path = self.write("m.yaml", manifest)
                done = subprocess.run(["cmake", f"-DMOTE_MANIFEST={path}", "-P", script], capture_output=True,
                                      text=True)
                self.assertEqual(done.stderr, "")
                chosen = dict(re.findall(r"mote's (\w+): *(.*)", done.stdout))
                packs = json.loads("".join(self.mote("packs", "--json", "--manifest", path)))
                enabled = " ".join(pack["name"] for pack in packs if pack["state"] == "enabled")
                self.assertEqual(chosen, {"packs": enabled, "languages": languages})
