"""The trials at length, side by side, each on a network of its own. MOTE_SEED chooses other random choices than 1.

usage: ./dev soak [month] [faults] [kills]
"""
import subprocess
import sys

import trials
from in_netns import IN_NETNS


class FullTest(trials.Trials):
    def report(self, name, trial, **extent):
        with self.paired_with_matter_js():
            figures = trial(**extent)
        print(f"{name}: {figures}", flush=True)

    def test_month(self):
        self.report("month", self.pass_days, days=31)

    def test_faults(self):
        self.report("faults", self.endure_faults, seconds=20 * 60, pause=0.5)

    def test_kills(self):
        self.report("kills", self.survive_kills, count=200)


def main(names):
    runs = [subprocess.Popen([IN_NETNS, sys.executable, "-B", "-m", "unittest", "-q", f"full.FullTest.test_{name}"],
                             cwd=sys.path[0], stdin=subprocess.DEVNULL) for name in names]
    return max(run.wait() != 0 for run in runs)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["month", "faults", "kills"]))
