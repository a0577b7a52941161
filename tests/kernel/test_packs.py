"""The pack loader: when it opens a library, in which order, and what it says about a broken one."""
import shutil
import subprocess

from running import MOTE, PROJECT, TEST_PACKS, ProgramTest

PACK = """
#include <string.h>
#include "mote/pack.h"
static bool load(const mote_host* host, void** state) { host->print(host, "+" NAME "\\n", strlen(NAME) + 2);
                                                        *state = (void*)host; return true; }
static void unload(void* state) { const mote_host* host = state; host->print(host, "-" NAME "\\n", strlen(NAME) + 2); }
static mote_scalar use(mote_call* call) { return (mote_scalar){.i = 1}; }
static const mote_builtin builtin = {sizeof builtin, MOTE_FUNCTION, NAME "Use", SIGNATURE, .function = use};
static const mote_pack pack = {SIZE, ABI, NAME, "1", .builtins = &builtin, .builtin_count = 1, .load = load,
                               .unload = unload};
const mote_pack* mote_describe_pack(void) { return &pack; }
"""


class PackTest(ProgramTest):
    def make_pack(self, name, requires="", abi=1, declared_abi=1, signature="int()", size="sizeof pack", source=PACK):
        declaration = f"name: {name}\nabi: {declared_abi}\nlibrary: lib.so\nrequires: [{requires}]"
        library = self.write(f"packs/{name}/pack.yaml", declaration).with_name("lib.so")
        subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", library, f"-I{PROJECT}/abi", f'-DNAME="{name}"',
                        f"-DABI={abi}", f'-DSIGNATURE="{signature}"', f"-DSIZE={size}"], input=source.encode(),
                       check=True)
        return library

    def assert_refused(self, *parts):
        self.assertEqual(self.run_main("oneUse();", "--pack-path", "packs", status=78), [])
        self.assert_logged(*parts)

    def copy_installation(self):
        """Returns its folder of packs."""
        self.binary = self.write("moved/bin/mote", MOTE.read_bytes())
        self.binary.chmod(0o755)
        return shutil.copytree(MOTE.parent.parent / "lib/mote", self.folder / "moved/lib/mote") / "packs"

    def test_required_packs_load_first_and_unload_last(self):
        self.make_pack("one", requires="two, three")
        self.make_pack("two", requires="three")
        self.make_pack("three")
        self.make_pack("unused")
        self.assertEqual(self.run_main("print(oneUse());", "--pack-path", "packs"),
                         ["+three", "+two", "+one", "1", "-one", "-two", "-three"])

    def test_a_pack_starts_unused_if_it_is_given_settings(self):
        self.make_pack("one")
        self.assertEqual(self.run_main("", "--pack-path", "packs", "--set", "one.start=true"), ["+one", "-one"])
        self.assertEqual(self.mote("check", "program.tc", "--pack-path", "packs", "--set", "one.start=true"), [])

    def test_members_beyond_a_description_s_size_count_as_zero(self):
        self.make_pack("one", size="offsetof(mote_pack, load)")
        self.assertEqual(self.run_main("print(oneUse());", "--pack-path", "packs"), ["1"])

    def test_a_missing_library(self):
        self.make_pack("one").unlink()
        self.assert_refused("cannot load pack 'one'", "No such file", "rebuild or reinstall")

    def test_a_file_that_is_no_library(self):
        library = self.make_pack("one")
        whole = library.read_bytes()
        for content, reason in [(b"text\n" * 100, "not a shared library"), (whole[:5000], "cut short")]:
            library.write_bytes(content)
            self.assert_refused(reason, "rebuild or reinstall")

    def test_a_library_that_is_no_pack(self):
        self.make_pack("one", source="int other;")
        self.assert_refused("does not export mote_describe_pack")

    def test_another_abi_version(self):
        for versions in [{"abi": 2}, {"declared_abi": 2}]:
            self.make_pack("one", **versions)
            self.assert_refused("built for ABI version 2, and this mote has ABI version 1", "rebuild")

    def test_a_wrong_signature(self):
        self.make_pack("one", signature="int(double)")
        self.assert_refused("the signature of 'oneUse' is not valid", "'double'")

    def test_a_dependency_cycle(self):
        self.make_pack("one", requires="two")
        self.make_pack("two", requires="one")
        self.assert_refused("one -> two -> one", "remove one of these from 'requires'")

    def test_a_missing_requirement(self):
        self.make_pack("one", requires="two")
        self.assert_refused("requires the pack 'two', which is not installed")

    def test_a_pack_that_fails_to_start(self):
        self.run_main("", "--pack-path", TEST_PACKS, "--set", "probe.mode=refuse", status=78)
        self.assert_logged("probe: error: the probe was told to refuse", "pack 'probe' could not start")

    def test_bytecode_is_refused_by_a_pack_that_has_changed_a_signature(self):
        self.make_pack("one")
        self.write("program.tc", "int main() { return oneUse(); }")
        self.mote("compile", "program.tc", "--pack-path", "packs")
        self.make_pack("one", signature="float()")
        self.mote("run", "program.tcb", "--pack-path", "packs", status=78)
        self.assert_logged("uses 'oneUse' as int()", "compile the source again")

    def test_a_removed_library_breaks_only_its_users(self):
        packs = self.copy_installation()
        (packs / "crypto/crypto.so").unlink()
        (packs / "display/display.so").unlink()
        self.assertEqual(self.run_main('print(fileSize("/x")); print(WHITE);'), ["-1", "65535"])
        self.assertEqual(self.log, "")
        self.assertEqual(self.run_main('char out[32]; print(1); sha256("a", 1, out);', status=78), [])
        self.assert_logged("cannot load pack 'crypto'", "crypto.so", "reinstall")
        self.assertRegex("\n".join(self.mote("packs")), r"crypto .* no library")

    def test_a_damaged_index_is_ignored(self):
        (self.copy_installation() / "std/pack.index").write_bytes(b"rubbish")
        self.assertEqual(self.run_main("print(1);"), ["1"])
