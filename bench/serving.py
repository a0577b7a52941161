"""The size of a slim build, and what its daemon costs."""
import contextlib
import json
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measuring import Figure, write

SLOTS = 1000
LATENESS = """
int worst; int missed; int previous;
void Every50ms() {
    int now = micros();
    if (previous > 0) { worst = max(worst, now % 50000); missed += now / 50000 - previous / 50000 - 1; }
    previous = now;
}
int main() { return 0; }
"""


class Daemon:
    def __init__(self, pid: int) -> None:
        self.pid = pid

    def ask(self, command: str) -> Any:
        with socket.socket(socket.AF_UNIX) as client, client.makefile("rb") as replies:
            client.connect("mote-data/control.sock")
            client.sendall(command.encode() + b"\n")
            reply = json.loads(replies.readline())
        if "Command" in reply:
            raise RuntimeError(reply)
        return reply

    def kilobytes(self, *fields: str) -> int:
        lines = (line.split() for line in Path(f"/proc/{self.pid}/status").read_text().splitlines())
        return sum(int(words[1]) for words in lines if words[0].rstrip(":") in fields)

    def processor_milliseconds(self, seconds: float) -> float:
        """That all its threads use in the next seconds."""
        def used() -> int:
            return sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{self.pid}/task").glob("*/schedstat"))

        before = used()
        time.sleep(seconds)
        return (used() - before) / 1e6


@contextlib.contextmanager
def daemon(mote: Path, *arguments: str | Path) -> Iterator[Daemon]:
    with subprocess.Popen([mote, "serve", *arguments], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        assert process.stderr and any(b"serving" in line for line in process.stderr)
        try:
            yield Daemon(process.pid)
        finally:
            process.terminate()


def slots(*programs: Path) -> Path:
    lines = (f"- {{program: {program}, autoexec: true}}\n" for program in programs)
    return write("slots.yaml", "slots:\n" + "".join(lines))


def slim(mote: Path) -> Iterator[Figure]:
    subprocess.run([mote, "assemble", "slim", "-o", "slim"], stdout=subprocess.DEVNULL, check=True)
    size = sum(file.stat().st_size for file in Path("slim").rglob("*") if file.is_file())
    yield Figure("slim on disk", size / 1000, 600, "kB")
    subprocess.run([mote, "compile", write("idle.tc", "void EverySecond() { } int main() { return 0; }")], check=True)
    with daemon(Path("slim/bin/mote")) as idle:
        idle.ask("TinyCRun idle.tcb")
        time.sleep(1.5)
        yield Figure("slim resident, idle", idle.kilobytes("VmRSS") / 1024, 5, "MB")


def loading(mote: Path) -> Iterator[Figure]:
    subprocess.run([mote, "new-pack", "small", "--language", "c"], stdout=subprocess.DEVNULL, check=True)
    include = Path(__file__).resolve().parent.parent / "abi"
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", f"-I{include}", "small/pack.c", "-o", "small/small.so"],
                   check=True)
    times = []
    with daemon(mote, "slim", "--pack-path", "small") as loader:
        for _ in range(20):
            start = time.perf_counter()
            loader.ask("PackLoad small")
            times.append(time.perf_counter() - start)
            loader.ask("PackUnload small")
    yield Figure("loading a pack, median", sorted(times)[len(times) // 2] * 1e3, 10, "ms")

    user = write("user.tc", "persist int runs; int main() { runs += hello(); return 0; }")
    with daemon(mote, slots(write("late.tc", LATENESS), user), "--pack-path", "small") as loader:
        for _ in range(100):
            time.sleep(0.01)
            loader.ask("PackReload small")
        yield Figure("ticks missed", loader.ask("TinyC ?missed")["TinyC"][0], 0, "in 100 reloads")


def many_slots(mote: Path) -> Iterator[Figure]:
    program = write("count.tc", "int n; void EverySecond() { n++; } int main() { return 0; }")
    used = []
    for count in (1, SLOTS + 1):
        with daemon(mote, slots(*[program] * count)) as many:
            while many.ask(f"TinyC ?{count - 1} n")["TinyC"][0] < 2:
                time.sleep(0.1)
            used.append(many.kilobytes("VmRSS", "VmPTE"))
    yield Figure("each of 1,000 slots", (used[1] - used[0]) / SLOTS, 64, "kB")


def fairness(mote: Path) -> Iterator[Figure]:
    with daemon(mote, slots(write("late.tc", LATENESS), write("spin.tc", "int main() { while (1) { } }"))) as both:
        time.sleep(5)
        yield Figure("a tick's delay, at worst", both.ask("TinyC ?worst")["TinyC"][0] / 1e3, 5, "ms")


MEASURES = (slim, loading, many_slots, fairness)
