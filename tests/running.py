"""Runs the mote binary that the environment variable MOTE names."""
import os
import select
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

MOTE = Path(os.environ["MOTE"])
TEST_PACKS = Path(os.environ["MOTE_TEST_PACKS"])
PROJECT = Path(__file__).resolve().parent.parent
SECONDS = 60


def wait_until(holds, what):
    """Returns what `holds` gave when it became true."""
    deadline = time.monotonic() + SECONDS
    while not (result := holds()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.005)
    return result


class ProgramTest(unittest.TestCase):
    """Each test runs in a scratch `folder`, in which `data` is the data folder. That one is not made in advance."""

    maxDiff = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.data = self.folder / "mote-data"
        self.binary = MOTE
        self.environment = {**os.environ, "TZ": "UTC"}
        self.log = ""

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def mote(self, *arguments, status=0, **process_options):
        """Returns the lines that the command prints. What it logs is left in `log`."""
        typed = process_options.setdefault("input", "")
        if typed and len(typed.encode()) <= select.PIPE_BUF:
            # A short run could be over before its input is written, so the pipe is filled first.
            process_options["stdin"], writing = os.pipe()
            self.addCleanup(os.close, process_options["stdin"])
            os.write(writing, process_options.pop("input").encode())
            os.close(writing)
        process_options.setdefault("timeout", SECONDS)
        done = subprocess.run([self.binary, *arguments], cwd=self.folder, env=self.environment, capture_output=True,
                              text=True, errors="replace", **process_options)
        self.log = done.stderr
        self.assertEqual(done.returncode, status, done.stderr + done.stdout[-2000:])
        return done.stdout.splitlines()

    def run_program(self, source, *options, **keywords):
        self.write("program.tc", source)
        return self.mote("run", "program.tc", *options, **keywords)

    def run_main(self, body, *options, **keywords):
        return self.run_program(f"int main() {{\n{body}\nreturn 0;\n}}\n", *options, **keywords)

    def start(self, *arguments, **process_options):
        """Starts the command in the background, with pipes. It is killed when the test ends."""
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = subprocess.Popen([self.binary, *arguments], cwd=self.folder, env=self.environment, text=True,
                                   **{**streams, **process_options})
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def assert_logged(self, *parts):
        for part in parts:
            self.assertIn(part, self.log)
