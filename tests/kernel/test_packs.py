"""The pack loader: when it opens a library, in which order, and what it says about a broken one."""
import shutil

from making_packs import make_pack
from running import MOTE, TEST_PACKS, ProgramTest


class PackTest(ProgramTest):
    def assert_refused(self, *parts):
        self.assertEqual(self.run_main("oneUse();", "--pack-path", "packs", status=78), [])
        self.assert_logged(*parts)

    def copy_installation(self):
        """Returns its folder of packs."""
        self.binary = self.write("moved/bin/mote", MOTE.read_bytes())
        self.binary.chmod(0o755)
        return shutil.copytree(MOTE.parent.parent / "lib/mote", self.folder / "moved/lib/mote") / "packs"

    def test_required_packs_load_first_and_unload_last(self):
        make_pack(self.folder, "one", requires="two, three")
        make_pack(self.folder, "two", requires="three")
        make_pack(self.folder, "three")
        make_pack(self.folder, "unused")
        self.assertEqual(self.run_main("print(oneUse());", "--pack-path", "packs"),
                         ["+three", "+two", "+one", "1", "-one", "-two", "-three"])

    def test_a_pack_starts_unused_if_it_is_given_settings(self):
        make_pack(self.folder, "one")
        self.assertEqual(self.run_main("", "--pack-path", "packs", "--set", "one.start=true"), ["+one", "-one"])
        self.assertEqual(self.mote("check", "program.tc", "--pack-path", "packs", "--set", "one.start=true"), [])

    def test_members_beyond_a_description_s_size_count_as_zero(self):
        make_pack(self.folder, "one", size="offsetof(mote_pack, load)")
        self.assertEqual(self.run_main("print(oneUse());", "--pack-path", "packs"), ["1"])

    def test_a_missing_library(self):
        make_pack(self.folder, "one").unlink()
        self.assert_refused("cannot load pack 'one'", "No such file", "rebuild or reinstall")

    def test_a_file_that_is_no_library(self):
        library = make_pack(self.folder, "one")
        whole = library.read_bytes()
        for content, reason in [(b"text\n" * 100, "not a shared library"), (whole[:5000], "cut short")]:
            library.write_bytes(content)
            self.assert_refused(reason, "rebuild or reinstall")

    def test_a_library_that_is_no_pack(self):
        make_pack(self.folder, "one", source="int other;")
        self.assert_refused("does not export mote_describe_pack")

    def test_another_abi_version(self):
        for versions in [{"abi": 2}, {"declared_abi": 2}]:
            make_pack(self.folder, "one", **versions)
            self.assert_refused("built for ABI version 2, and this mote has ABI version 1", "rebuild")

    def test_a_wrong_signature(self):
        make_pack(self.folder, "one", signature='"int(double)"')
        self.assert_refused("the signature of 'oneUse' is not valid", "'double'")

    def test_a_dependency_cycle(self):
        make_pack(self.folder, "one", requires="two")
        make_pack(self.folder, "two", requires="one")
        self.assert_refused("one -> two -> one", "remove one of these from 'requires'")

    def test_a_missing_requirement(self):
        make_pack(self.folder, "one", requires="two")
        self.assert_refused("requires the pack 'two', which is not installed")

    def test_a_pack_that_fails_to_start(self):
        self.run_main("", "--pack-path", TEST_PACKS, "--set", "probe.mode=refuse", status=78)
        self.assert_logged("probe: error: the probe was told to refuse", "pack 'probe' could not start")

    def test_bytecode_is_refused_by_a_pack_that_has_changed_a_signature(self):
        make_pack(self.folder, "one")
        self.write("program.tc", "int main() { return oneUse(); }")
        self.mote("compile", "program.tc", "--pack-path", "packs")
        make_pack(self.folder, "one", signature='"float()"')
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
