"""Manifests, --set and the limits."""
import codecs

from running import TEST_PACKS, ProgramTest

SHOW = 'probeSetting("broker.host"); probeSetting("broker.port");'


class ManifestTest(ProgramTest):
    def run_with(self, manifest, body, *options, **keywords):
        self.write("m.yaml", manifest)
        return self.run_main(body, "--manifest", "m.yaml", "--pack-path", TEST_PACKS, *options, **keywords)

    def test_extends_environment_and_set_apply_in_that_order(self):
        self.write("common/base.yaml", "extends: slim\nlanguages: [tinyc]\npacks:\n"
                   "  probe: {broker: {host: base, port: 1}, pause: 1.5s, ports: {3: tty, 5: /dev/null}}\n")
        self.environment["BROKER"] = "cellar"
        manifest = 'extends: common/base.yaml\npacks:\n  probe:\n    broker: {host: "${BROKER}.$${x}", port: 2}\n'
        body = SHOW + 'probeSetting("pause"); probeSetting("ports"); probeSetting("ports.3");'
        self.assertEqual(self.run_with(manifest, body, "--set", "probe.broker.port=0x10"),
                         ["cellar.${x}", "16", "1500000", "(none)", "child 3", "child 5", f"{self.folder}/common/tty"])

    def test_anchors_and_a_document_marker(self):
        manifest = "---\nname: &word cellar\npacks:\n" \
                   "  probe: {broker: &both {host: *word, port: 5}, ports: *both}\n---\n"
        self.assertEqual(self.run_with(manifest, SHOW + 'probeSetting("ports");'),
                         ["cellar", "5", "(none)", "child host", "child port"])

    def test_encodings_and_line_ends_make_no_difference(self):
        text = "# Küche\npacks:\n  std:\n  probe:\n    broker:\n      host: küche\n      port: 7"
        for content in [text.encode(), codecs.BOM_UTF8 + text.encode(), text.encode("utf-16"), text.encode("latin-1"),
                        codecs.BOM_UTF16_BE + text.encode("utf-16-be"), text.replace("\n", "\r\n").encode()]:
            with self.subTest(content=content):
                self.assertEqual(self.run_with(content, SHOW), ["küche", "7"])

    def test_mistakes_are_named_with_their_place(self):
        self.write("other.yaml", "extends: m.yaml")
        for manifest, *parts in [
            ("name: x\npakcs: all", "m.yaml:2:1: error: unknown key 'pakcs'; did you mean 'packs'?"),
            ("packs:\n  cripto:", "m.yaml:2:3: error: unknown pack 'cripto'; did you mean 'crypto'?"),
            ("packs:\n  probe: {pouse: 1s}", "m.yaml:2:11: error:", "did you mean 'pause'?"),
            ("packs:\n  probe: {pause: soon}", "m.yaml:2:11: error:", "must be a duration"),
            ("packs:\n  probe: {broker: {port: 70000}}", "m.yaml:2:20: error:", "from 1 to 65535"),
            ("packs:\n  probe: {mode: rest}", "one of work|refuse"),
            ("packs:\n  probe: {trace: maybe}", "true or false"),
            ("name: ${NO_SUCH_VARIABLE}", "m.yaml:1:7: error:", "NO_SUCH_VARIABLE is not set"),
            ("extends: other.yaml", "other.yaml:1:10: error:", "circle"),
            ("extends: slimm", "m.yaml:1:10: error:", "slim"),
            ("languages: [tinyx]", "unknown language 'tinyx'", "tinyc"),
            ("limits: esp33", "esp32"),
            ("# flat\nlanguages: tinyx", "m.yaml:2:12: error: unknown language"),
            (",", "m.yaml:1:1: error:", "out of place"),
            ("{name: a},\n", "m.yaml:1:10: error:", "out of place"),
            ('name: "a\nlimits: esp32\n', "a quote is still open"),
            ("name: 'a\r\nlimits: esp32\r\n  ", "a quote is still open"),
            ("name: !secret home", "m.yaml:1:7: error:", "knows no tags"),
            ("packs: !include [a]", "m.yaml:1:8: error:", "knows no tags"),
            ("# nothing", "m.yaml: error: the manifest is empty"),
            ("name: a\nname: b", "m.yaml:2:1: error: 'name' is given twice"),
            ("name: “x”", "m.yaml:1:7: error:", "U+201C"),
            ("packs:\n\u00a0\u00a0std:", "m.yaml:2:1: error:", "non-breaking space"),
            ("packs:\n\tstd:", "not tabs"),
            ("packs: [std", "not valid YAML"),
            ("name: &a [*a]", "nests deeper"),
            ("name: " + "[" * 100000, "m.yaml", "nests too deeply"),
            ("name: a\n---\npacks: all", "m.yaml:3:1: error:", "second document"),
            ("slots: [{program: a.tc, restart: often}]", "m.yaml:1:34: error:", "a delay such as 5s"),
            ("slots: [{program: a.tc, packs: [stdd]}]", "m.yaml:1:32: error:", "did you mean 'std'?"),
            ("slots: [{autoexec: true}]", "a slot needs a 'program'"),
        ]:
            with self.subTest(manifest=manifest[:40]):
                self.assertEqual(self.run_with(manifest, "print(1);", status=78), [])
                self.assert_logged(*parts)

    def test_slim_runs_bytecode_but_has_no_compiler(self):
        self.run_main("print(1);", "--manifest", "slim", status=78)
        self.assert_logged("has no compiler", "languages: [tinyc]")
        self.mote("compile", "program.tc")
        self.assertEqual(self.mote("run", "program.tcb", "--manifest", "slim"), ["1"])

    def test_a_program_is_told_which_pack_to_add(self):
        self.run_with("extends: slim\nlanguages: [tinyc]", 'fileSize("/x");', status=65)
        self.assert_logged("program.tc:2:1: error: 'fileSize' is part of pack 'fs'", "add 'fs' under 'packs'")
        self.mote("compile", "program.tc")
        self.mote("run", "program.tcb", "--manifest", "slim", status=78)
        self.assert_logged("'fileSize' from pack 'fs'", "add 'fs' under 'packs'")

    def test_a_pack_can_be_switched_off(self):
        self.run_with("extends: full\npacks: {fs: false}", 'fileSize("/x");', status=65)
        self.assertEqual(self.run_with("extends: full\npacks: {crypto: false}", 'print(fileSize("/x"));'), ["-1"])

    def test_a_chip_preset_says_what_would_not_fit(self):
        self.write("program.tc", "int big[3000];\nint main() { return 0; }")
        self.mote("check", "program.tc", "--set", "limits=esp32")
        self.mote("check", "program.tc", "--set", "limits=esp8266", status=65)
        self.assert_logged("limits.heap_cells is 2048, and it needs 3000")
        self.mote("check", "program.tc", "--set", "limits.heap_cells=3000", "--set", "limits=esp8266")

    def test_memory_and_file_limits(self):
        self.run_program("int big[1000]; int main() { }", "--set", "limits.memory=2kB", status=65)
        self.assert_logged("raise limits.memory")
        self.run_main("//" + "x" * 2000, "--set", "limits.source_size=1kB", status=65)
        self.assert_logged("the limit is 1024")
        body = 'char s[60]; int f = fileOpen("/x", w); print(fileWrite(f, s, 60)); print(fileWrite(f, s, 60));'
        self.assertEqual(self.run_main(body, "--set", "limits.file_size=100"), ["60", "-1"])
        self.assert_logged("limits.file_size")
