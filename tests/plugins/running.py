"""Runs TinyC programs with the binary that the environment variable MOTE names."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path


class ProgramTest(unittest.TestCase):
    """Each test has a scratch `folder`, in which `data` is the data folder. That one is not made in advance."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.data = self.folder / "data"
        self.log = ""

    def run_main(self, body, *options, zone="UTC", **process_options):
        """Runs `body` as main and returns the lines that it prints. What it logs is left in `log`."""
        program = self.folder / "program.tc"
        program.write_text(f"int main() {{\n{body}\nreturn 0;\n}}\n")
        done = subprocess.run([os.environ["MOTE"], "run", program, "--data", self.data, *options],
                              env={**os.environ, "TZ": zone}, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              timeout=20, **process_options)
        self.log = done.stderr
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.splitlines()
