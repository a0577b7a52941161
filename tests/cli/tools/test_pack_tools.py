"""mote packs --from-firmware, --check and --schema, and the shell completion."""
import json
import subprocess

import jsonschema
import yaml
from making_packs import make_pack
from running import PROJECT, TEST_PACKS, ProgramTest

HEADER = """
#ifndef _USER_CONFIG_OVERRIDE_H_
#define _USER_CONFIG_OVERRIDE_H_
#define OTA_URL "http://example/*"  // #define USE_IN_A_COMMENT
#define USE_TINYC
/* #define USE_HIDDEN
   #define USE_HIDDEN_TOO */
#  define USE_ZIGBEE
#ifdef ESP32
  #define USE_UFILESYS
#else
  #undef USE_ZIGBEE
#endif
#if 0
  #define USE_DEAD
#endif
#define USE_KNX
#undef USE_KNX
#define USE_OFF false
#endif
"""


class FirmwareTest(ProgramTest):
    def convert(self, header, *options):
        lines = self.mote("packs", "--from-firmware", self.write("override.h", header), *options)
        self.write("m.yaml", "\n".join(lines))
        return yaml.safe_load("\n".join(lines)), [line.split()[1] for line in lines if line.startswith("#   ")]

    def test_flags_become_packs_and_the_rest_is_listed(self):
        for header in [HEADER, HEADER.replace("\n", "\r\n").encode("utf-16")]:
            manifest, rest = self.convert(header)
            self.assertEqual((manifest["languages"], rest), (["tinyc"], ["USE_ZIGBEE"]))
            self.assertLessEqual({"std", "fs"}, set(manifest["packs"]))

    def test_a_program_sees_the_flags_of_the_manifest_s_packs(self):
        body = '#ifdef USE_UFILESYS\nprint("files");\n#endif\n#ifdef USE_PROBE\nprint("probe");\n#endif'
        for header, printed in [(HEADER, ["files"]), ("#define USE_PROBE", ["probe"])]:
            self.convert(header, "--pack-path", TEST_PACKS)
            self.assertEqual(self.run_main(body, "--manifest", "m.yaml", "--pack-path", TEST_PACKS), printed)

    def test_a_file_without_flags(self):
        self.mote("packs", "--from-firmware", self.write("override.h", "#define OTHER"), status=64)
        self.assert_logged("no '#define USE_...' line")


class CheckTest(ProgramTest):
    def test_the_bundled_packs_are_clean(self):
        self.assertGreater(len(self.mote("packs", "--check", self.binary.parent.parent / "lib/mote/packs")), 2)
        self.assertEqual(self.log, "")

    def test_mistakes_are_named(self):
        for changes, status, message in [
            ({"abi": 7}, 78, "ABI version 7"),
            ({"builtin": '"two words"'}, 78, "no program can write the name 'two words'"),
            ({"signature": '"int(long)"'}, 78, "'long' is no parameter type"),
            ({"requires": "absent"}, 78, "requires the pack 'absent'"),
            ({"source": "int missing(void); int f(void) { return missing(); }"}, 78, "undefined symbol: missing"),
            ({"builtin": '"strlen"'}, 0, "warning: the pack 'std' has a 'strlen' too"),
            ({"signature": '"int(int)"'}, 0, "warning: 'oneUse' has 1 parameter, but names 0"),
        ]:
            with self.subTest(changes=changes):
                self.mote("packs", "--check", make_pack(self.folder, "one", **changes), status=status)
                self.assert_logged(message)

    def test_an_index_that_is_older_than_its_library_is_not_believed(self):
        self.mote("packs", "--index", make_pack(self.folder, "one").parent)
        make_pack(self.folder, "one", builtin='"renamed"')
        self.mote("packs", "--check", "packs")
        self.assert_logged("pack.index is out of date")
        self.assertIn("1", self.run_main("print(renamed());", "--pack-path", "packs"))


class SchemaTest(ProgramTest):
    def test_the_schema_and_mote_agree(self):
        schema = json.loads(self.mote("packs", "--schema", "--pack-path", TEST_PACKS)[0])
        jsonschema.Draft7Validator.check_schema(schema)
        self.environment["PORT"] = "1"
        for manifest, is_valid in [
            ((PROJECT / "manifests/slim.yaml").read_text(), True),
            ((PROJECT / "manifests/full.yaml").read_text(), True),
            ("packs: [std, {probe: {trace: yes, pause: 1.5s, ports: [a, b]}}]\nlimits: esp32", True),
            ("packs: {fs: false, probe: {broker: {port: '${PORT}'}, broker.host: x, ports.3: a}}", True),
            ("slots: [{program: a.tc, restart: 5s, packs: [std]}]\nlimits: {memory: 2MB}", True),
            ("pakcs: all", False),
            ("packs: {probe: {broker: {port: 0}}}", False),
            ("packs: {probe: {pause: soon}}", False),
            ("packs: {std: {loop_perod: 1ms}}", False),
            ("limits: esp33", False),
            ("slots: [{autoexec: true}]", False),
        ]:
            with self.subTest(manifest=manifest):
                self.assertEqual(jsonschema.Draft7Validator(schema).is_valid(yaml.safe_load(manifest)), is_valid)
                self.mote("packs", "--manifest", self.write("m.yaml", manifest), "--pack-path", TEST_PACKS,
                          status=0 if is_valid else 78)


class CompletionTest(ProgramTest):
    def test_commands_options_and_names_are_completed(self):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _mote "$1" "${@: -1}" "${@: -2:1}"; ' \
                 'echo "${COMPREPLY[@]}"'
        for line, offered in [("as", "assemble"), ("run --wa", "--watch"), ("check --wa", ""), ("serve sl", "slim"),
                              ("builtins fileRen", "fileRename"), ("ctl PackLoad cr", "crypto")]:
            done = subprocess.run(["bash", "-c", script, PROJECT / "packaging/completion.bash", self.binary,
                                   *line.split()], capture_output=True, text=True, check=True)
            self.assertEqual(done.stdout.strip(), offered)
