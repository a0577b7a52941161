"""A Matter bridge with several controllers. As a program, it measures on the network of its own that it is given."""
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measuring import Figure, write
from serving import LATENESS, daemon, slots

TESTS = Path(__file__).resolve().parent.parent / "tests"
COMMANDS = 2000
BRIDGE = """int calls;
void MatterInvoke(int endpoint, int cluster, int command) { calls++; }
int main() { for (int i = 0; i < 32; i++) matterName(matterAdd(MATTER_COLOR_LIGHT), "Lamp"); return matterStart(); }"""


def measure(mote: Path) -> Iterator[tuple[str, float, float, str]]:
    import authority  # type: ignore[import]
    import controller  # type: ignore[import]

    def dial() -> Any:
        return controller.Session(("::1", 5540))

    with daemon(mote, slots(write("late.tc", LATENESS)), f"--set=matter.passcode={controller.PASSCODE}") as device:
        before = device.kilobytes("VmRSS")
        device.ask(f"TinyCRun 1 {write('bridge.tc', BRIDGE)}")
        time.sleep(0.2)
        fabrics = [authority.Authority(number) for number in range(1, 6)]
        for fabric in fabrics:
            device.ask("MatterOpen")
            session = controller.commission(dial, fabric)
        for fabric in fabrics * 100:
            dial().prove_certificate(fabric).close()
        worst, missed = device.ask("TinyC ?0 worst;missed")["TinyC"]
        yield "a tick's delay by handshakes", worst / 1e3 + 50 * missed, 10, "ms"

        session = dial().prove_certificate(fabrics[0])
        start = time.perf_counter()
        for _ in range(COMMANDS):
            session.invoke(1, 6, 2)
        if device.ask("TinyC ?1 calls")["TinyC"] != [COMMANDS]:
            raise RuntimeError("commands were lost")
        yield "a Matter command, both sides", (time.perf_counter() - start) / COMMANDS * 1e3, 2, "ms"

        subscribers = [dial().prove_certificate(fabric) for fabric in fabrics * 3]
        for subscriber in subscribers:
            subscriber.subscribe()
        session.invoke(1, 6, 2)
        if any(subscriber.report() != {(1, 6, 0): True} for subscriber in subscribers):
            raise RuntimeError("a subscriber has not had the change")
        yield "5 fabrics, 15 subscriptions", (device.kilobytes("VmRSS") - before) / 1024, 10, "MB"


def on_own_network(program: str, pack: str, mote: Path) -> Iterator[Figure]:
    """Runs a program that prints figures. It can import the controller of that pack's tests."""
    Path(pack).mkdir()
    environment = {**os.environ, "PYTHONPATH": str(TESTS / "plugins" / pack)}
    printed = subprocess.check_output([TESTS / "in-netns", "/usr/bin/python3", "-B", program, mote], cwd=pack,
                                      env=environment)
    yield from (Figure(*row) for row in json.loads(printed))


def bridge(mote: Path) -> Iterator[Figure]:
    return on_own_network(__file__, "matter", mote)


MEASURES = (bridge,)

if __name__ == "__main__":
    print(json.dumps(list(measure(Path(sys.argv[1]))))
          if "IN_NETNS_PEER" in os.environ else "this needs tests/in-netns")
