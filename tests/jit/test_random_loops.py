"""Random loops must print, and fault, on both engines as they do when gcc compiles them with checks.

MOTE_SEEDS=1000:3000 chooses other programs than the first few.
"""
import os
import re
import subprocess

from random_loops import SHARED, TINYC_PRELUDE, as_c, as_tinyc, generate, generate_rivals
from running import SECONDS, ProgramTest

SEEDS = range(*map(int, os.environ.get("MOTE_SEEDS", "0:60").split(":")))
PROGRAMS_PER_BUILD = 200
PROGRAMS_PER_RUN = 10
SEEDS_PER_PAIR_OF_RIVALS = 20
AS_TINYC = ["-w", "-fwrapv", "-funsigned-char", "-fsingle-precision-constant", "-ffp-contract=off"]


class RandomLoopsTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("prelude.h", TINYC_PRELUDE + SHARED)

    def outputs_in_c(self, programs):
        binary = self.folder / "all"
        subprocess.run(["gcc", *AS_TINYC, self.write("all.c", as_c(programs)), "-o", binary, "-lm"], check=True)
        return subprocess.run([binary], capture_output=True, text=True, check=True).stdout.split("end\n")[:-1]

    def outcome(self, engine):
        done = subprocess.run([self.binary, "run", "program.tc", "--virtual-time", "--engine", engine], cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=SECONDS)
        self.assertIn(done.returncode, (0, 70), done.stderr)
        return done.stdout, re.sub(r"(?m)^[\d:.]{12} ", "", done.stderr)

    def check(self, programs, wanted):
        self.write("program.tc", as_tinyc(programs))
        output, log = self.outcome("interpreter")
        self.assertEqual(self.outcome("jit"), (output, log))
        faults = "".join(f"fault {line}\nend\n" for line in re.findall(r"program.tc:(\d+): fault:", log))
        self.assertEqual(output + faults, "".join(f"{part}end\n" for part in wanted), log)

    def test_against_gcc(self):
        faults = 0
        for start in range(0, len(SEEDS), PROGRAMS_PER_BUILD):
            programs = {seed: generate(seed) for seed in SEEDS[start:start + PROGRAMS_PER_BUILD]}
            wanted = dict(zip(programs, self.outputs_in_c(programs.values()), strict=True))
            # A fault ends a run, so only the others can share one.
            faulting = [[seed] for seed in programs if "fault" in wanted[seed]]
            sound = [seed for seed in programs if "fault" not in wanted[seed]]
            faults += len(faulting)
            for seeds in faulting + [sound[at:at + PROGRAMS_PER_RUN] for at in range(0, len(sound), PROGRAMS_PER_RUN)]:
                with self.subTest(seeds=seeds):
                    self.check([programs[seed] for seed in seeds], [wanted[seed] for seed in seeds])
        self.assertTrue(0 < faults < len(SEEDS) / 2, faults)

    def test_tasks_are_preempted_at_the_same_places(self):
        for seed in SEEDS[::SEEDS_PER_PAIR_OF_RIVALS]:
            with self.subTest(seed=seed):
                self.write("program.tc", as_tinyc([generate_rivals(seed)]))
                wanted = self.outcome("interpreter")
                self.assertGreaterEqual(len(wanted[0].split()), 12, wanted[1])
                for engine in "jit", "auto":
                    self.assertEqual(self.outcome(engine), wanted, engine)
