"""A pack's author, from nothing to a pack that is reloaded in a running daemon."""
import os
import subprocess

from running import MOTE, PROJECT, wait_until
from serving import TICKING, DaemonTest

CALLER = "persist int runs; int got; int main() { runs++; got = hello(); }"


class NewPackTest(DaemonTest):
    def check_life_of_a_pack(self, source, *options):
        (self.folder / "greeter").mkdir()
        self.mote("new-pack", "greeter/", *options)
        (self.folder / "greeter/build").mkdir()
        self.write("caller.tc", CALLER)
        self.write("bystander.tc", TICKING)
        self.serve("extends: slim\nlanguages: [tinyc]\nslots: [{program: bystander.tc, autoexec: true}]",
                   "--pack-path", "greeter/build")

        build = self.build_pack("greeter")
        tests = subprocess.run(["ctest", "--test-dir", build, "--verbose"], capture_output=True, text=True)
        self.assertIn("100% tests passed, 0 tests failed out of 2", tests.stdout)
        self.assertNotIn("warning", tests.stdout)
        self.assertEqual(self.mote("ctl", "PackLoad", "greeter"), ['{"PackLoad":"Done"}'])
        self.do("TinyCRun 1 caller.tc")
        self.assertEqual(self.value(1, "got"), 42)

        ticks = self.value(0, "ticks")
        self.write(f"greeter/{source}", (self.folder / "greeter" / source).read_text().replace("42", "43"))
        self.build_pack("greeter")
        self.assertEqual(self.mote("ctl", "PackReload", "greeter"), ['{"PackReload":"Done"}'])
        self.assertEqual([self.value(1, "got"), self.value(1, "runs")], [43, 2])
        self.assertGreater(self.value(0, "ticks"), ticks)

    def test_in_cpp(self):
        self.check_life_of_a_pack("pack.cpp")

    def test_in_c(self):
        self.check_life_of_a_pack("pack.c", "--language", "c")

    def test_with_pkg_config_and_no_cmake(self):
        self.mote("new-pack", "my-pack", "--language", "c")
        subprocess.run("gcc -shared -fPIC $(pkg-config --cflags mote) pack.c -o my-pack.so", shell=True, check=True,
                       cwd=self.folder / "my-pack",
                       env={**os.environ, "PKG_CONFIG_PATH": MOTE.parent.parent / "lib/pkgconfig"})
        printed = self.mote("run", "my-pack/test.tc", "--pack-path", "my-pack", "--virtual-time", "--for", "1s",
                            "--set", "my-pack.period=400ms")
        self.assertEqual(printed, ["42", "1", "2"])

    def test_it_overwrites_nothing_and_takes_only_a_usable_name(self):
        notes = self.write("mine/notes", "mine")
        for arguments, message in [(["mine"], "exists already"), (["mine/notes"], "exists already"),
                                   (["2fast"], "start with a letter"), (["limits"], "will not do"),
                                   (["fs"], "mote has a pack named 'fs'"), (["x", "--language", "go"], "c++ or c")]:
            self.mote("new-pack", *arguments, status=64)
            self.assert_logged(message)
        self.assertEqual(set(self.folder.rglob("*")), {notes.parent, notes})


class WorkedExampleTest(DaemonTest):
    def test_primes(self):
        self.write("busy.tc", "int main() { countPrimes(2000000000); }")
        self.serve(f"slots: [{{program: {PROJECT}/examples/primes/count.tc, autoexec: true}}]",
                   "--pack-path", MOTE.parent.parent / "tests/primes")
        wait_until(lambda: "78498" in self.printed(), "the count")
        self.assertEqual([self.ask(f"IsPrime {number}") for number in [97, 91]], [{"IsPrime": 1}, {"IsPrime": 0}])
        self.do("TinyCRun 1 busy.tc", "TinyCStop 0", "TinyCStop 1", "PackUnload primes")
        self.assertEqual(self.ask("IsPrime 2")["Command"], "Unknown")
