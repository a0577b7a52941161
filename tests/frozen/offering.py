"""Lists all that today's mote offers. Run by itself, it prints a release's offers.tsv."""
import re
import subprocess

from running import MOTE, PROJECT


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def offers():
    yield from output_of(MOTE.parent.parent / "tests/frozen/offers").splitlines()
    for command in re.findall(r"^  ([a-z-]+) ", output_of(MOTE, "--help").split("\n\n")[2], re.M):
        for option in re.findall(r"^  (-[\w-]+)", output_of(MOTE, command, "--help"), re.M):
            yield f"option\t{command}\t{option}"
    for header in sorted((PROJECT / "abi").rglob("*.hpp")):
        yield f"header\t{header.relative_to(PROJECT / 'abi')}"


if __name__ == "__main__":
    print(*offers(), sep="\n")
