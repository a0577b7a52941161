"""Random programs must print on both engines, with and without the optimisers, what they print when g++ compiles them.

MOTE_SEEDS=1000:3000 chooses other programs than the first few.
"""
import os
import subprocess

from random_programs import CPP_PRELUDE, generate
from running import ProgramTest

SEEDS = range(*map(int, os.environ.get("MOTE_SEEDS", "0:40").split(":")))
PROGRAMS_PER_BUILD = 40
AS_TINYC = ["-std=gnu++20", "-w", "-Wno-narrowing", "-fwrapv", "-funsigned-char", "-fsingle-precision-constant",
            "-ffp-contract=off"]


class DifferentialTest(ProgramTest):
    def outputs_in_cpp(self, programs):
        source = CPP_PRELUDE + "".join(f"namespace p{seed} {{\n{code.cpp}}}\n" for seed, code in programs.items())
        source += "int main() {\n" + "".join(f'p{seed}::run(); printf("end\\n");\n' for seed in programs) + "}\n"
        subprocess.run(["g++", *AS_TINYC, self.write("all.cpp", source), "-o", self.folder / "all"], check=True)
        output = subprocess.run([self.folder / "all"], capture_output=True, text=True, check=True).stdout
        return [part.splitlines() for part in output.split("end\n")[:-1]]

    def test_random_programs(self):
        for start in range(0, len(SEEDS), PROGRAMS_PER_BUILD):
            programs = {seed: generate(seed) for seed in SEEDS[start:start + PROGRAMS_PER_BUILD]}
            for (seed, code), wanted in zip(programs.items(), self.outputs_in_cpp(programs), strict=True):
                for options in [["--engine", engine, *more] for engine in ("interpreter", "jit")
                                for more in ([], ["--no-optimize"])]:
                    with self.subTest(seed=seed, options=options):
                        self.assert_same_lines(self.run_program(code.tinyc, *options), wanted)

    def assert_same_lines(self, got, wanted):
        """A whole diff of thousands of numbers would take minutes, and only its first line means anything."""
        for number, (one, other) in enumerate(zip(got, wanted), 1):
            self.assertEqual(one, other, f"in line {number} of the output")
        self.assertEqual(len(got), len(wanted))
