"""What the JIT's compiling costs."""
import statistics
from collections.abc import Iterator
from pathlib import Path

from measuring import Command, Figure, least_seconds, write

HERE = Path(__file__).resolve().parent
PART = """
    for (int i = 0; i < n; i++) {{ if (table[i] > {k}) sum += table[i] * {k}; else table[i] = sum % {k}; }}
    if (sum & 1) level = level * 0.5 + sum; else if (n > {k}) print(sum);
"""


def compiling(mote: Path) -> Iterator[Figure]:
    def both(parts: int) -> list[Command]:
        body = "".join(PART.format(k=k + 3) for k in range(parts))
        program = write(f"{parts}.tc", f"int table[64], n; float level;\nint main() {{ int sum; {body} return 0; }}")
        return [[mote, "run", program, "--engine", engine] for engine in ("jit", "interpreter")]

    times = least_seconds(7, *both(250), *both(2500))
    small, large = times[0] - times[1], times[2] - times[3]
    yield Figure("JIT, a function of 500 lines", small * 1e3, 25, "ms")
    yield Figure("JIT, one of 5,000 lines", large * 1e3, 13 * small * 1e3, "ms")


def warming_up(mote: Path) -> Iterator[Figure]:
    ratios = []
    for workload in sorted([*HERE.glob("*.tc"), *HERE.glob("wider/*.tc")]):
        default, forced = least_seconds(5, [mote, "run", workload], [mote, "run", workload, "--engine", "jit"])
        ratios.append(default / forced)
    yield Figure("default engine to JIT", statistics.geometric_mean(ratios), 1.1, "times")


MEASURES = compiling, warming_up
