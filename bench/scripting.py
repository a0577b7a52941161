"""Scripter and Bitlash."""
import subprocess
from collections.abc import Iterator
from pathlib import Path

from measuring import Command, Figure, least_seconds, write

HERE = Path(__file__).resolve().parent
EXAMPLE = HERE.parent / "examples/scripter-meter/meter.tas"


def race(commands: list[Command]) -> list[float]:
    printed = {subprocess.check_output(command, stdin=subprocess.DEVNULL) for command in commands}
    assert len(printed) == 1, f"{commands}: {printed}"
    return least_seconds(5, *commands)


def bitlash(mote: Path) -> Iterator[Figure]:
    for script in sorted(HERE.rglob("*.btl")):
        ours, lua = race([[mote, "run", script, "--data", script.stem], ["lua5.4", script.with_suffix(".lua")]])
        yield Figure(f"{script.name} to Lua", ours / lua, 1, "times")


def workloads(mote: Path) -> Iterator[Figure]:
    for script in sorted(HERE.rglob("*.tas")):
        commands: list[Command] = [[mote, "run", script], [mote, "run", script.with_suffix(".tc")],
                                   ["lua5.4", script.with_suffix(".lua")]]
        ours, tinyc, lua = race(commands)
        yield Figure(f"{script.name} to TinyC", ours / tinyc, 1.5, "times")
        yield Figure(f"{script.name} to Lua", ours / lua, 1, "times")


def month(mote: Path) -> Iterator[Figure]:
    scenario = write("script.test.yaml", f"""
        program: {EXAMPLE}
        given: {{meter: {{1: {{16.7.0: 500 W, 1.8.0: 0 Wh}}}}}}
        steps: [{{at: 30d, expect: {{variable: {{power: 500}}}}}}]""")
    yield Figure("a month of a meter script", least_seconds(1, [mote, "test", scenario])[0], 10, "s")


MEASURES = workloads, month, bitlash
