"""When native code is made and freed, and what happens where there can be none."""
import ctypes
import os
import struct
from pathlib import Path

from running import SECONDS, ProgramTest, wait_until
from serving import DaemonTest

WORK = "int work(int rounds) { int x = 1; for (int i = 0; i < rounds; i++) x = x * 31 + (i ^ x >> 7); return x; }\n"
HOT = WORK + "int main() { print(work(3000000)); return 0; }"
RESULT = ["1662216020"]


def mappings(process):
    return [line.split() for line in Path(f"/proc/{process.pid}/maps").read_text().splitlines()]


def native_pages(process):
    """Executable memory that belongs to no file."""
    spans = [fields[0].split("-") for fields in mappings(process) if "x" in fields[1] and len(fields) == 5]
    return sum(int(end, 16) - int(start, 16) for start, end in spans)


def has_jit(process):
    return any(fields[-1].endswith("/jit.so") for fields in mappings(process))


def forbid_executable_memory():
    """As systemd's MemoryDenyWriteExecute does: a seccomp filter refuses mprotect with PROT_EXEC."""
    mprotect = {"x86_64": 10, "aarch64": 226}[os.uname().machine]
    load, equals, has_bits, answer = 0x20, 0x15, 0x45, 0x06
    steps = [(load, 0, 0, 0), (equals, 0, 3, mprotect), (load, 0, 0, 32), (has_bits, 0, 1, 4),
             (answer, 0, 0, 0x50001), (answer, 0, 0, 0x7FFF0000)]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    prctl = ctypes.CDLL(None).prctl
    no_new_privileges, set_seccomp = 38, 22
    assert prctl(no_new_privileges, 1, 0, 0, 0) == 0
    assert prctl(set_seccomp, 2, struct.pack("HP", len(steps), ctypes.addressof(code)), 0, 0) == 0


class ChoiceTest(ProgramTest):
    def after(self, main, *options):
        """The process, once `main` has run."""
        self.write("program.tc", WORK + f"int x; void EverySecond() {{ }} int main() {{ {main} print(1); return 0; }}")
        process = self.start("run", "program.tc", *options)
        self.assertEqual(process.stdout.readline(), "1\n")
        return process

    def test_a_short_program_never_opens_the_jit(self):
        self.assertFalse(has_jit(self.after("x = work(1000);")))

    def test_a_long_loop_in_main_is_compiled_while_it_runs(self):
        process = self.after("for (int i = 0; i < 3000000; i++) x = x * 3 + i;")
        self.assertGreater(native_pages(process), 0)
        self.assertEqual([fields for fields in mappings(process) if fields[1].startswith("rwx")], [])

    def test_short_callbacks_add_up(self):
        self.write("program.tc", WORK + "int x; void Every50ms() { x += work(200); } int main() { return 0; }")
        process = self.start("run", "program.tc", "--virtual-time")
        wait_until(lambda: native_pages(process) > 0, "native code")

    def test_the_option_wins_over_the_manifest(self):
        self.write("m.yaml", "extends: slim\nlanguages: [tinyc]")
        self.write("with.yaml", "extends: m.yaml\nengine: auto")
        for options, rounds, is_native in [
                ("--engine interpreter", 3000000, False), ("--engine jit", 1, True),
                ("--manifest m.yaml", 3000000, False), ("--manifest with.yaml", 3000000, True),
                ("--manifest m.yaml --engine jit", 1, True)]:
            with self.subTest(options=options):
                self.assertEqual(native_pages(self.after(f"x = work({rounds});", *options.split())) > 0, is_native)

    def test_an_unknown_engine_in_a_manifest(self):
        self.run_program(HOT, "--manifest", self.write("m.yaml", "engine: steam"), status=78)
        self.assert_logged("m.yaml:1:9: error: unknown engine 'steam'; use auto, interpreter or jit")

    def test_without_executable_memory_the_interpreter_goes_on(self):
        self.assertEqual(self.run_program(HOT, preexec_fn=forbid_executable_memory), RESULT)
        self.assertEqual(self.log.count("the system forbids executable memory; the interpreter runs all code"), 1)
        self.run_program(HOT, "--engine", "jit", status=78, preexec_fn=forbid_executable_memory)
        self.assert_logged("error: cannot use the JIT: the system forbids executable memory")

    def test_a_build_has_the_jit_if_its_manifest_does(self):
        for name, engine in ("without", ""), ("with", "engine: auto"):
            self.mote("assemble", self.write("m.yaml", f"extends: slim\nlanguages: [tinyc]\n{engine}"), "-o", name)
        self.binary = self.folder / "with/bin/mote"
        self.assertEqual(self.run_program(HOT, "--engine", "jit"), RESULT)
        self.binary = self.folder / "without/bin/mote"
        self.assertEqual((self.run_program(HOT, "--engine", "auto"), self.log), (RESULT, ""))
        self.run_program(HOT, "--engine", "jit", status=78)
        self.assert_logged("cannot use the JIT: this build has none")

    def test_more_variables_than_are_followed(self):
        names = [f"v{number}" for number in range(300)]
        source = ("int main() {\n" + "".join(f"int {name} = {name[1:]};\n" for name in names) +
                  "for (int i = 0; i < 3000; i++) {\n" +
                  "".join(f"{name} += {other} ^ i;\n" for name, other in zip(names, names[7:] + names)) +
                  "}\n" + "".join(f"print({name});\n" for name in names) + "return 0; }")
        wanted = self.run_program(source, "--engine", "interpreter")
        self.assertEqual(self.run_program(source, "--engine", "jit"), wanted)


class SlotTest(DaemonTest):
    def test_code_is_freed_with_its_slot(self):
        self.write("a.tc", WORK + "int x; void EverySecond() { } int main() { x = work(10); return 0; }")
        daemon = self.serve("engine: jit\nslots: [{program: a.tc, autoexec: true}]")
        self.wait_for_states({0: "running"})
        self.assertGreater(native_pages(daemon), 0)
        self.do("TinyCReset")
        wait_until(lambda: native_pages(daemon) == 0, "the code to go")

    def test_an_endless_native_loop_shows_its_variables_and_can_be_stopped(self):
        self.write("a.tc", "int rounds; void spin() { while (1) rounds = rounds % 1000000 + 1; }\n"
                   'int main() { spawnTask("spin"); return 0; }')
        daemon = self.serve("engine: jit\nslots: [{program: a.tc, autoexec: true}]")
        first = wait_until(lambda: self.value(0, "rounds"), "a round")
        wait_until(lambda: self.value(0, "rounds") != first, "another round")
        daemon.terminate()
        self.assertEqual(daemon.wait(SECONDS), 0)
