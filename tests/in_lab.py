"""Runs the unittest tests of one file in the lab, with the devices that its line `LAB = "gpio,i2c"` names.

With a line `BOOTS = 2`, they get a second boot if they fail in the first.
"""
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

GUEST_RUN = Path(__file__).parent / "lab/guest-run"
SKIPPED = 77
LAB_FAILED = 125
SECONDS = 540


def skip(reason):
    print(f"the lab cannot run here: {reason}", file=sys.stderr)
    return 1 if os.environ.get("CI") else SKIPPED


def main(file, names):
    if platform.machine() != "x86_64":
        return skip("its guest runs this machine's programs, and is an x86-64")
    devices = re.search(r'^LAB = "(.*)"$', file.read_text(), re.MULTILINE)[1]
    passed = [f"{name}={os.environ[name]}" for name in ("MOTE", "MOTE_TEST_PACKS")]
    passed.append(f"PYTHONPATH={file.parent}:{os.environ['PYTHONPATH']}")
    tests = [f"{file.stem}.{name}" for name in names] or [file.stem]
    boots = re.search(r"^BOOTS = (\d)$", file.read_text(), re.MULTILINE)
    for _ in range(int(boots[1]) if boots else 1):
        with tempfile.TemporaryDirectory() as folder:
            status = subprocess.run([GUEST_RUN, "--with", devices, "--timeout", str(SECONDS), "--", "env", *passed,
                                     sys.executable, "-B", "-m", "unittest", "-v", *tests], cwd=folder).returncode
        if status == 0:
            break
    return skip("see above, and tests/lab/README.md") if status == LAB_FAILED else status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
