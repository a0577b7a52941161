"""The commands, their options and their exit statuses."""
import json
import re
import struct
import zlib

from running import PROJECT, ProgramTest


class CommandTest(ProgramTest):
    def test_the_status_is_what_main_returns(self):
        self.run_program("int main() { return 7; }", status=7)
        self.run_program("void main() { }")

    def test_wrong_usage_is_named(self):
        self.write("program.tc", "int main() { }")
        for arguments, part in [
            ("", "a command is missing"),
            ("rnu program.tc", "did you mean 'run'?"),
            ("program.tc", "mote run program.tc"),
            ("run", "usage: mote run"),
            ("run missing.tc", "missing.tc: error: cannot read the program"),
            ("run program.tc --virtual-tme", "did you mean '--virtual-time'?"),
            ("run program.tc --for 5", "ms, s, m, h and d"),
            ("run program.tc --for", "needs a value"),
            ("run program.tc --at 2026-02-30T00:00:00", "such as 2026-01-15T12:00:00"),
            ("run program.tc --engine steam", "use auto, interpreter or jit"),
            ("run program.tc --set colour", "PACK.KEY=VALUE"),
            ("run program.tc -D 1x", "NAME=VALUE"),
            ("check program.tc --for 1s", "'check' does not take --for"),
            ("compile program.tc -o program.tc", "the program itself"),
            ("builtins fileOpn", "did you mean 'fileOpen'?"),
        ]:
            with self.subTest(arguments=arguments):
                self.mote(*arguments.split(), status=64)
                self.assert_logged(part)

    def test_the_manual_page_has_all_that_help_has(self):
        page = (PROJECT / "packaging/mote.1").read_text().replace("\\-", "-")
        listed = re.findall(r"(?m)^  (?!mote )([-\w]+) ", "\n".join(self.mote("--help")))
        self.assertEqual(re.findall(r'(?m)^\.BI "([-\w]+) "', page), listed)

    def test_help_lists_each_command_with_an_example(self):
        text = "\n".join(self.mote("--help"))
        for command in "run check compile disasm serve ctl packs builtins assemble new-pack".split():
            self.assertIn(f"\n  mote {command} ", text)
            self.assertIn(f"Usage: mote {command} [OPTION...]", "\n".join(self.mote(command, "--help")))
        self.assertRegex(self.mote("--version")[0], r"^mote \d+\.\d+\.\d+")

    def test_check_reports_on_every_file_and_runs_none(self):
        self.write("good.tc", "persist int n; int main() { print(1); }")
        self.write("one.tc", "int main() { a1 = 1; }")
        self.write("two.tc", "int main() { b2 = 1; }")
        self.assertEqual(self.mote("check", "one.tc", "good.tc", "two.tc", status=65), [])
        self.assertEqual(re.findall(r"^(\S+):1:14: error", self.log, re.MULTILINE), ["one.tc", "two.tc"])
        self.assertFalse(self.data.exists())

    def test_bytecode_runs_without_its_source_and_names_its_lines(self):
        source = self.write("program.tc", "int zero;\nint main() {\n  print(6 * 7);\n  return 1 / zero;\n}")
        self.mote("compile", "program.tc", "-o", "out.tcb")
        source.unlink()
        self.assertEqual(self.mote("run", "out.tcb", status=70), ["42"])
        self.assert_logged("program.tc:4: fault: division by zero")
        listing = self.mote("disasm", "out.tcb")
        for line in ["  ; program.tc:3", "  int_constant 42", "  call_builtin 0 <print>", "  divide"]:
            self.assertIn(line, listing)

    def test_a_compile_error_leaves_the_old_bytecode(self):
        self.write("program.tcb", "old")
        self.write("program.tc", "int main() { oops }")
        self.mote("compile", "program.tc", status=65)
        self.assertEqual((self.folder / "program.tcb").read_text(), "old")

    def test_bad_bytecode_is_named(self):
        self.write("program.tc", "int main() { }")
        self.mote("compile", "program.tc")
        whole = (self.folder / "program.tcb").read_bytes()
        newer = whole[:4] + struct.pack("<I", 99) + whole[8:-4]
        for content, part in [
            (b"", "bad bytecode"),
            (whole[:-3], "cut short"),
            (whole[:20] + b"?" + whole[21:], "checksum"),
            (newer + struct.pack("<I", zlib.crc32(newer)), "upgrade mote"),
            (b"TCC\0\0\5" + bytes(30), "give mote the program's source"),
        ]:
            self.write("bad.tcb", content)
            for command in ["run", "disasm"]:
                self.mote(command, "bad.tcb", status=65)
                self.assert_logged(part)

    def test_builtins_as_json(self):
        entries = {entry["name"]: entry for entry in json.loads("".join(self.mote("builtins", "--json")))}
        self.assertEqual({tuple(entry) for entry in entries.values()}, {("name", "kind", "pack", "signature", "doc")})
        self.assertEqual([name for name, entry in entries.items() if not entry["doc"]], [])
        kinds = [entries[name]["kind"] for name in ["strlen", "changed", "tasm_hour", "RED", "EverySecond"]]
        self.assertEqual(kinds, ["function", "intrinsic", "variable", "constant", "callback"])
        self.assertEqual(json.loads("".join(self.mote("builtins", "strlen", "--json"))), [entries["strlen"]])

    def test_listings_follow_the_manifest(self):
        packs = json.loads("".join(self.mote("packs", "--json", "--manifest", "slim")))
        self.assertEqual([pack["name"] for pack in packs if pack["state"] == "enabled"], ["std"])
        builtins = json.loads("".join(self.mote("builtins", "--json", "--manifest", "slim")))
        self.assertEqual({entry["pack"] for entry in builtins}, {"std"})

    def test_the_generated_pages_are_current(self):
        for command, page in [("builtins", "builtins.md"), ("packs", "settings.md")]:
            self.assertEqual(self.mote(command, "--markdown"), (PROJECT / "docs" / page).read_text().splitlines(),
                             "run ./dev format")
