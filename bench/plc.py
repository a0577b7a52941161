"""Microscript."""
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Command, Figure, least_seconds, write

HERE = Path(__file__).resolve().parent
SECONDS = 60

# now() drops the fraction, so a run is within 2 ms if it reads less. One that was left out is not.
TICKING = """
due = 10; punctual = 0; second = 1000;
every(10) {
  t = now();
  punctual = punctual + (t - due < 2);
  due = t - t % 10 + 10;
  if (t >= second) { logn(punctual); second = second + 1000; }
}
"""
BUSY = "int n; int main() { while (1) n++; return 0; }"


def workloads(mote: Path) -> Iterator[Figure]:
    for script in sorted((HERE / "plc").glob("*.ems")):
        commands: list[Command] = [[mote, "run", script], ["lua5.4", script.with_suffix(".lua")]]
        printed = {subprocess.run(one, stdin=subprocess.DEVNULL, capture_output=True).stdout for one in commands}
        assert len(printed) == 1, f"{script.name}: {printed}"
        ours, lua = least_seconds(5, *commands)
        yield Figure(f"{script.name} to Lua", ours / lua, 1, "times")


def punctuality(mote: Path) -> Iterator[Figure]:
    manifest = write("plc.yaml", f"""
        extends: full
        slots: [{{program: {write("busy.tc", BUSY)}, autoexec: true}},
                {{program: {write("ticking.ems", TICKING)}, autoexec: true}}]""")
    with subprocess.Popen([mote, "serve", manifest], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as daemon:
        try:
            assert daemon.stdout
            seen = [(int(daemon.stdout.readline()), time.monotonic() - second) for second in range(SECONDS)]
        finally:
            daemon.terminate()
    yield Figure("every(10) over 2 ms late", 100 - seen[-1][0] / SECONDS, 1, "%")
    first, last = (statistics.median(offset for _, offset in part) for part in (seen[:5], seen[-5:]))
    yield Figure("its drift in a minute", abs(last - first) * 1e3, 1, "ms")


MEASURES = workloads, punctuality
