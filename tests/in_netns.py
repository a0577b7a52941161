"""Runs the unittest tests of one file on the first of two hosts that have a network to themselves."""
import os
import subprocess
import sys
from pathlib import Path

SKIPPED = 77
IN_NETNS = Path(__file__).with_name("in-netns")
# Put before a command, it runs that on the second host.
ON_PEER = [IN_NETNS, "--peer"]


def main(file, names):
    trial = subprocess.run([IN_NETNS, "true"], capture_output=True, text=True)
    if trial.returncode != 0:
        print(f"network namespaces need root or user namespaces: {trial.stderr}", file=sys.stderr)
        return 1 if os.environ.get("CI") else SKIPPED
    return subprocess.run([IN_NETNS, sys.executable, "-B", "-m", "unittest", "-v",
                           *([f"{file.stem}.{name}" for name in names] or [file.stem])], cwd=file.parent).returncode


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
