"""mote assemble."""
import shutil
import tarfile

from running import MOTE, TEST_PACKS
from serving import COUNTER, DaemonTest

CELLAR = """
name: cellar
extends: slim
packs:
  fs:
  probe:
    broker: {host: "${BROKER}", port: "${PORT}"}
    ports: {1: keys/id, 2: /dev/null}
limits: esp32
slots:
  - {program: src/meter.tc, autoexec: true, restart: 5s, packs: [std, probe]}
"""


def contents(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


class AssembleTest(DaemonTest):
    def move(self, folder):
        self.binary = (self.folder / folder).rename(self.folder / "moved") / "bin/mote"

    def write_cellar(self, folder):
        self.write(f"{folder}/cellar.yaml", CELLAR)
        self.write(f"{folder}/keys/id", "key").chmod(0o600)
        self.write(f"{folder}/src/port.tc", 'void port() { probeSetting("ports.1"); }')
        self.write(f"{folder}/src/meter.tc", '#include "port.tc"\nint main() { probeSetting("broker.host"); port(); }')
        return self.folder / folder / "cellar.yaml"

    def test_slim_moves_runs_bytecode_and_names_the_pack_that_it_lacks(self):
        self.write("plain.tc", "int main() { print(6 * 7); }")
        self.write("hashing.tc", 'int main() { char out[32]; sha256("a", 1, out); }')
        self.mote("compile", "plain.tc")
        self.mote("compile", "hashing.tc")
        report = "\n".join(self.mote("assemble", "slim", "-o", "out"))
        self.assertRegex(report, r"kernel +\d+ kB\npack std +\d+ kB\nin all +\d+ kB\nDebian packages: .*libyaml-cpp")
        self.assertEqual([name for name in contents(self.folder / "out") if "packs/" in name and ".so" in name],
                         ["lib/mote/packs/std/std.so"])
        self.move("out")
        self.assertEqual(self.mote("run", "plain.tcb"), ["42"])
        self.mote("run", "hashing.tcb", status=78)
        self.assert_logged("'sha256' from pack 'crypto'")
        self.mote("run", "plain.tc", status=78)
        self.assert_logged("no compiler", "mote compile")
        self.mote("assemble", "slim", "-o", "again", status=78)
        self.assert_logged("mote: error: this needs a full mote")

    def test_a_build_is_self_contained_and_keeps_secrets_as_references(self):
        self.environment["BROKER"] = "secret-at-assembly"
        self.mote("assemble", self.write_cellar("source"), "-o", "out", "--pack-path", TEST_PACKS)
        files = contents(self.folder / "out")
        self.assertEqual([name for name, content in files.items() if b"secret-at-assembly" in content], [])
        self.assertIn(b"ExecStart=/opt/cellar/bin/mote serve", files["cellar.service"])
        self.assertIn(b"autoexec: true, packs: [std, probe], restart: 5s}", files["mote.yaml"])
        self.assertEqual((self.folder / "out/files/id").stat().st_mode & 0o777, 0o600)
        shutil.rmtree(self.folder / "source")
        self.move("out")
        self.mote("serve", status=78)
        self.assert_logged("PORT is not set")
        self.environment.update(BROKER="broker", PORT="1883")
        self.start_daemon()
        self.wait_for_states({0: "running"})
        self.assertEqual(self.printed(), ["broker", f"{self.folder}/moved/files/id"])
        self.assertIn("0 to 5", self.refusal("TinyCStop 6"))

    def test_the_same_input_gives_the_same_bytes(self):
        for place, umask in [("one", 0o022), ("two/deeper", 0o077)]:
            self.mote("assemble", self.write_cellar(place), "-o", f"{place}/out", "--tar", f"{place}/out.tar.gz",
                      "--pack-path", TEST_PACKS, umask=umask)
        self.assertEqual(contents(self.folder / "one"), contents(self.folder / "two/deeper"))
        with tarfile.open(self.folder / "one/out.tar.gz") as archive:
            self.assertEqual({item.name: archive.extractfile(item).read() for item in archive},
                             {f"cellar/{name}": content for name, content in contents(self.folder / "one/out").items()})

    def test_for_program_takes_only_what_it_needs(self):
        self.write("logger.tc", 'void EverySecond() { } int main() { fileLog("/log", "x", RED); }')
        manifest = self.mote("assemble", "--for-program", "logger.tc")
        self.assertEqual(manifest, ["name: logger", "languages: [tinyc]", "packs:", "  fs:", "  std:", "slots:",
                                    "  - {program: logger.tc, autoexec: true}"])
        self.mote("assemble", "--for-program", "logger.tc", "-o", "out")
        self.assertFalse((self.folder / "out/lib/mote/languages").exists())
        self.move("out")
        self.mote("serve", "--virtual-time", "--for", "1s")
        self.assertEqual((self.data / "fs/log").read_text(), "x\n")

    def test_for_program_keeps_the_slot_s_keys_and_the_flags_that_matter(self):
        self.write("a.tc", "int main() {\n#ifdef USE_UFILESYS\nprint(1);\n#else\nprint(0);\n#endif\n}")
        self.write("m.yaml", "slots: [{program: a.tc, store: older}]")
        manifest = "\n".join(self.mote("assemble", "m.yaml", "--for-program", "a.tc"))
        self.assertIn("store: older", manifest)
        self.assertEqual(self.mote("run", "a.tc", "--manifest", self.write("least.yaml", manifest)), ["1"])

    def test_a_build_with_a_language_compiles(self):
        self.write("m.yaml", "extends: slim\nlanguages: [tinyc]")
        self.mote("assemble", "m.yaml", "-o", "out")
        self.move("out")
        self.assertEqual(self.run_main("print(1);"), ["1"])

    def test_only_its_own_files_are_ever_replaced(self):
        self.write("mine/notes", "mine")
        self.mote("assemble", "slim", "-o", "mine", status=64)
        self.assert_logged("mote did not assemble it")
        self.assertEqual(contents(self.folder / "mine"), {"notes": b"mine"})
        self.mote("assemble", "slim", "-o", "other", "--tar", "mine/notes", status=64)
        self.mote("assemble", "slim", "-o", MOTE.parent.parent, status=64)

        self.mote("assemble", "full", "-o", "out")
        self.write("out/mote-data/persist/a.vars", "values")
        self.mote("assemble", "slim", "-o", "out")
        self.mote("assemble", "slim", "-o", "fresh")
        self.assertEqual(contents(self.folder / "out"),
                         {**contents(self.folder / "fresh"), "mote-data/persist/a.vars": b"values"})

    def test_nothing_is_written_if_a_program_is_wrong(self):
        self.write("a.tc", COUNTER + 'void f() { fileSize("/x"); }')
        self.write("m.yaml", "extends: slim\nslots: [{program: a.tc}]")
        self.mote("assemble", "m.yaml", "-o", "out", status=65)
        self.assert_logged("part of pack 'fs'")
        self.assertFalse((self.folder / "out").exists())
