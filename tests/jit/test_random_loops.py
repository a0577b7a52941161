"""Random loops must print, and fault, on both engines as they do when gcc compiles them with checks.

MOTE_SEEDS=1000:3000 chooses other programs than the first few.
"""
import os
import re
import subprocess

from random_loops import TINYC_PRELUDE, as_c, as_tinyc, generate, generate_rivals
from running import SECONDS, ProgramTest

SEEDS = range(*map(int, os.environ.get("MOTE_SEEDS", "0:60").split(":")))
PROGRAMS_PER_BUILD = 200
SEEDS_PER_PAIR_OF_RIVALS = 20
AS_TINYC = ["-w", "-fwrapv", "-funsigned-char", "-fsingle-precision-constant", "-ffp-contract=off"]


class RandomLoopsTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("prelude.h", TINYC_PRELUDE)

    def outputs_in_c(self, programs):
        binary = self.folder / "all"
        subprocess.run(["gcc", *AS_TINYC, self.write("all.c", as_c(programs)), "-o", binary, "-lm"], check=True)
        return subprocess.run([binary], capture_output=True, text=True, check=True).stdout.split("end\n")[:-1]

    def outcome(self, engine):
        done = subprocess.run([self.binary, "run", "program.tc", "--virtual-time", "--engine", engine], cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=SECONDS)
        self.assertIn(done.returncode, (0, 70), done.stderr)
        return done.stdout, re.sub(r"(?m)^[\d:.]{12} ", "", done.stderr)

    def test_against_gcc(self):
        faults = 0
        for start in range(0, len(SEEDS), PROGRAMS_PER_BUILD):
            seeds = SEEDS[start:start + PROGRAMS_PER_BUILD]
            programs = [generate(seed) for seed in seeds]
            for seed, program, wanted in zip(seeds, programs, self.outputs_in_c(programs), strict=True):
                with self.subTest(seed=seed):
                    self.write("program.tc", as_tinyc(program))
                    output, log = self.outcome("interpreter")
                    self.assertEqual(self.outcome("jit"), (output, log))
                    lines = re.findall(r"program.tc:(\d+): fault:", log)
                    self.assertEqual(output + "".join(f"fault {line}\n" for line in lines), wanted, log)
                    faults += len(lines)
        self.assertTrue(0 < faults < len(SEEDS) / 2, faults)

    def test_tasks_are_preempted_at_the_same_places(self):
        for seed in SEEDS[::SEEDS_PER_PAIR_OF_RIVALS]:
            with self.subTest(seed=seed):
                self.write("program.tc", generate_rivals(seed))
                wanted = self.outcome("interpreter")
                self.assertGreaterEqual(len(wanted[0].split()), 12, wanted[1])
                for engine in "jit", "auto":
                    self.assertEqual(self.outcome(engine), wanted, engine)
