"""Many simulated advertisements, and what the pack costs while none come."""
import json
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Figure, write
from serving import daemon, slots

SENDERS = 50
SECONDS = 5
DRAINING = f"""char data[32];
int main() {{
    int count;
    bleScan(0);
    for (int end = millis() + {SECONDS * 1000}; millis() < end; delay(10)) while (bleNext()) count += bleMfg(data) > 0;
    print(count);
    return 0;
}}"""


def advertisements(mote: Path) -> Iterator[Figure]:
    """In real time. Each sender advertises every 10 ms, and the program's last pause is not counted."""
    senders = {f"00:00:00:00:00:{n:02X}": {"manufacturer": "99 04 05", "interval": "10ms"} for n in range(SENDERS)}
    steps = [{"at": f"{SECONDS * 1000 + 20}ms", "command": "Ble", "expect": {"reply": {"Ble": {"Dropped": 0}}}}]
    scenario = write("air.test.yaml", json.dumps({"given": {"ble": senders}, "steps": steps}))
    printed = subprocess.check_output([mote, "run", write("drain.tc", DRAINING), "--scenario", scenario],
                                      stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    lost = SENDERS * (100 * SECONDS - 2) - int(printed.split()[0])
    yield Figure("advertisements lost", max(lost, 0), 0, "of 5,000 a second")


def idle(mote: Path) -> Iterator[Figure]:
    program = write("server.tc", 'int main() { bleServer("a"); bleService("180a"); bleServerStart(); return 0; }')
    with daemon(mote, slots(program)) as device:
        time.sleep(1.5)
        yield Figure("CPU of an idle radio", device.processor_milliseconds(3), 0, "ms in 3 s")


MEASURES = (advertisements, idle)
