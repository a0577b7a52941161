"""What a process holds, and whether that stays flat."""
import os
import re
import statistics
from pathlib import Path

from running import MOTE

# By how much each may grow. A request may be under way, with both its ends, or a connection to the broker, on a thread.
# The C library keeps the stacks and the arenas of threads that have ended.
TOLERANCES = {"kB": 256, "descriptors": 2, "threads": 1, "mappings": 16}
# With fewer samples the heap is still settling, and may grow by more.
WARM_SAMPLES, COLD_KB = 16, 2048
# ASan's allocator holds back what is freed, and reports leaks itself.
MEASURES = ["descriptors", "threads"] if b"__asan_init" in MOTE.read_bytes() else list(TOLERANCES)


def glance(process):
    status = (process / "status").read_text()
    # The heap, the stacks and the packs' copies; not the files, whose pages the system drops as it likes.
    memory = sum(map(int, re.findall(r"^(?:RssAnon|RssShmem|VmSwap):\s*(\d+)", status, re.MULTILINE)))
    return {"kB": memory, "descriptors": len(os.listdir(process / "fd")), "threads": len(os.listdir(process / "task")),
            "mappings": (process / "maps").read_text().count("\n")}


def combined(samples, choose):
    return {name: choose(sample[name] for sample in samples) for name in samples[0]}


class Footprint:
    def __init__(self, test):
        self.test, self.process, self.samples = test, Path(f"/proc/{test.daemon.pid}"), []

    def sample(self):
        """The least of some glances between which mote has moved on. That leaves out what is open for a moment."""
        self.samples.append(combined([self.test.answers() and glance(self.process) for _ in range(20)], min))

    def compare(self):
        """The medians of the second and of the last quarter of the samples. The first is the warm-up."""
        start = len(self.samples) // 4
        count = max(start, 1)
        return [combined(part, statistics.median_low) for part in (self.samples[start:][:count], self.samples[-count:])]

    def growths(self):
        early, late = self.compare()
        tolerances = TOLERANCES if len(self.samples) >= WARM_SAMPLES else {**TOLERANCES, "kB": COLD_KB}
        return [name for name in MEASURES if late[name] > early[name] + tolerances[name]]

    def __str__(self):
        early, late = self.compare()
        return ", ".join(f"{early[name]} to {late[name]} {name}" for name in early)
