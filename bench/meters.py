"""Reading meters."""
import contextlib
import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Figure, write
from serving import daemon

SAMPLES = Path(__file__).resolve().parent.parent / "tests/plugins/sml/samples.tsv"
POWER = "77070100100700ff@1,,,Power,16"
SECONDS = 10


def decoding(mote: Path) -> Iterator[Figure]:
    rows = [line.split() for line in subprocess.check_output([mote.parent.parent / "tests/meter_decoding"],
                                                             text=True).splitlines()]
    own, other = (float(row[1]) for row in rows[:2])
    yield Figure("a MB of SML", 1e3 / own, 1e3 / 50, "ms")
    yield Figure("the same, against libsml", 1e3 / own, 1e3 / other, "ms")
    yield Figure("8 times the noise, at worst", max(float(row[2]) / float(row[1]) for row in rows[2:]), 12, "times")


def five_meters(mote: Path) -> Iterator[Figure]:
    """Each line is full, and gets its bytes one at a time, as from a UART without a queue."""
    row = next(line.split("\t") for line in SAMPLES.read_text().splitlines() if line.startswith("kermit"))
    frame = bytes.fromhex(row[3])
    numbers = range(1, 6)
    write("five.def", ">M 5\n" + "".join(f"+{n},{n},s,0,9600,M{n}\n{n}{row[2].split('|')[1][1:]}\n" for n in numbers))
    ports = ", ".join(f'{n}: "pty://{Path.cwd()}/meter{n}"' for n in numbers)
    manifest = write("five.yaml",
                     f"extends: slim\npacks: {{sml: {{descriptor: five.def}}, gpio: {{serial: {{{ports}}}}}}}")
    with daemon(mote, manifest) as served, contextlib.ExitStack() as stack:
        def cpu_seconds() -> float:
            threads = Path(f"/proc/{served.pid}/task").glob("*/schedstat")
            return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

        time.sleep(0.5)
        lines = [stack.enter_context(open(os.open(f"meter{n}", os.O_WRONLY | os.O_NOCTTY), "wb", 0)) for n in numbers]
        before, start = cpu_seconds(), time.monotonic()
        for at in range(960 * SECONDS):
            time.sleep(max(start + at / 960 - time.monotonic(), 0))
            for line in lines:
                line.write(frame[at % len(frame):][:1])
        time.sleep(0.2)
        share = (cpu_seconds() - before) / SECONDS
        assert {meter["Good"] for meter in served.ask("Meters")["Meters"]} == {960 * SECONDS // len(frame)}
    yield Figure("five meters at 9600 baud", 100 * share, 0.5, "% of a core")


def month(mote: Path) -> Iterator[Figure]:
    write("month.def", f">M 1\n+1,3,s,16,9600,M\n1,{POWER}\n1,77070100010800ff@1,,,Total,0\n1,=d 2 60@1,,,Rate,0")
    write("month.tc", "float power; void EverySecond() { power = smlGet(1); } int main() { return 0; }")

    def play(days: int) -> tuple[int, float]:
        scenario = write("month.test.yaml", f"""
            packs: {{sml: {{descriptor: month.def}}}}
            given: {{meter: {{1: {{16.7.0: 500 W, 1.8.0: 0 Wh}}}}}}
            steps: [{{at: {days}d, expect: {{variable: {{power: 500}}}}}}]""")
        subprocess.run(["/usr/bin/time", "-f", "%M %e", "-o", "used", mote, "test", scenario], check=True,
                       stdout=subprocess.DEVNULL)
        kilobytes, seconds = Path("used").read_text().split()
        return int(kilobytes), float(seconds)

    (day, _), (all_days, seconds) = play(1), play(30)
    yield Figure("growth in a simulated month", all_days - day, 256, "kB")
    yield Figure("the time of that month", seconds, 60, "s")


MEASURES = decoding, five_meters, month
