"""What a process holds, and whether that stays flat."""
import os
import re
import statistics
from pathlib import Path

from running import MOTE

# By how much each may grow. A request may be under way, with both its ends, or a connection to the broker, on a thread.
# The C library keeps the stacks and the arenas of threads that have ended.
TOLERANCES = {"kB": 256, "descriptors": 2, "threads": 1, "mappings": 4}
# With fewer samples than these, the heap is still settling and the JIT still finds functions to compile.
WARM_SAMPLES, COLD_TOLERANCES = 16, {**TOLERANCES, "kB": 3072, "mappings": 32}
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
        """The peak of the first half of the samples, for the heap breathes, and the median of the last quarter."""
        count = len(self.samples)
        return combined(self.samples[:count // 2], max), combined(self.samples[count * 3 // 4:], statistics.median_high)

    def growths(self):
        early, late = self.compare()
        tolerances = TOLERANCES if len(self.samples) >= WARM_SAMPLES else COLD_TOLERANCES
        return [name for name in MEASURES if late[name] > early[name] + tolerances[name]]

    def __str__(self):
        early, late = self.compare()
        return ", ".join(f"{early[name]} to {late[name]} {name}" for name in early)
