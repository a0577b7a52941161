"""What the benchmarks share."""
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]


@dataclass
class Figure:
    name: str
    value: float
    most: float
    unit: str


def least_seconds(runs: int, *commands: Command) -> list[float]:
    """Wall-clock time. The commands take turns, so that a busy moment does not favour one."""
    best = [float("inf")] * len(commands)
    for _ in range(runs):
        for index, command in enumerate(commands):
            start = time.perf_counter()
            subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=True)
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def write(name: str, text: str) -> Path:
    Path(name).write_text(text)
    return Path(name)
