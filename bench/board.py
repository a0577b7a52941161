"""What the simulated board, a serial port and a scenario cost."""
import json
import os
import random
import subprocess
import time
import zlib
from collections.abc import Iterator
from pathlib import Path

from measuring import Command, Figure, least_seconds, write

CALLS = 20_000_000
BYTES_PER_SECOND = 100_000  # 1 Mbit/s, with a start and a stop bit
SECONDS = 5

READER = """
int count; int a = 1; int b;
void Every50ms() {
    while (serialAvailable(0)) { a = (a + serialRead(0)) % 65521; b = (b + a) % 65521; count++; }
}
int main() { return serialBegin(3, -1, 1000000, 3, 2048); }
"""


def pin_write(mote: Path) -> Iterator[Figure]:
    def loop(name: str, call: str) -> Command:
        source = f"int main() {{ int x; for (int i = 0; i < {CALLS}; i++) {call}; return x > 1; }}"
        return [mote, "run", write(name, source), "--engine", "interpreter"]

    toggling, calling = least_seconds(3, loop("a.tc", "digitalWrite(2, i & 1)"), loop("b.tc", "x = abs(i & 1)"))
    yield Figure("a simulated digitalWrite", (toggling - calling) / CALLS * 1e9, 30, "ns")


def serial_input(mote: Path) -> Iterator[Figure]:
    """As on a wire, the sender does not wait: what the pty cannot take at once is lost."""
    write("reader.tc", READER)
    write("busy.tc", "int n; int main() { while (1) n++; }")
    manifest = write("serial.yaml", f"""
        extends: full
        packs: {{gpio: {{serial: {{3: "pty://{Path.cwd()}/tty"}}}}}}
        slots: [{{program: reader.tc, autoexec: true}}, {{program: busy.tc, autoexec: true}}]""")
    data = random.Random(1).randbytes(SECONDS * BYTES_PER_SECOND)
    with subprocess.Popen([mote, "serve", manifest, "--data", "serial"], stderr=subprocess.DEVNULL) as daemon:
        while not Path("tty").exists() and daemon.poll() is None:
            time.sleep(0.01)
        with open(os.open("tty", os.O_WRONLY | os.O_NOCTTY | os.O_NONBLOCK), "wb", buffering=0) as port:
            start = time.monotonic()
            for at in range(0, len(data), 100):
                time.sleep(max(start + at / BYTES_PER_SECOND - time.monotonic(), 0))
                port.write(data[at:at + 100])
        time.sleep(0.2)
        reply = subprocess.run([mote, "ctl", "--data", "serial", "TinyC ?0 count;a;b"], capture_output=True).stdout
        daemon.terminate()
    count, low, high = json.loads(reply)["TinyC"]
    is_intact = high << 16 | low == zlib.adler32(data)
    yield Figure("bytes lost at 1 Mbit/s", 0 if is_intact else max(len(data) - count, 1), 0, "")


def scenario(mote: Path) -> Iterator[Figure]:
    write("day.tc", "int n; void Every100ms() { digitalWrite(2, ++n & digitalRead(4)); } int main() { return 0; }")
    day = write("day.test.yaml", """
        never: {pin: {3: high}, output: error}
        steps: [{at: 12h, pin: {4: high}}, {at: 1d, expect: {variable: {n: 864000}}}]""")
    yield Figure("a scenario of a day", least_seconds(3, [mote, "test", day])[0] * 1e3, 2000, "ms")


MEASURES = pin_write, serial_input, scenario
