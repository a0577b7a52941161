"""A HomeKit bridge with several controllers. As a program, it measures on the network of its own that it is given."""
import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from homes import on_own_network
from measuring import Figure, write
from serving import LATENESS, daemon, slots

WRITES, LIGHTS, CONTROLLERS, PAIRINGS = 2000, 100, 8, 50
BRIDGE = f"""float power[{LIGHTS}], hue[{LIGHTS}], saturation[{LIGHTS}], brightness[{LIGHTS}]; int calls;
void HomeKitWrite(int device, int variable, float value) {{ calls++; }}
void Command(char text[]) {{ for (int i = 0; i < {LIGHTS}; i++) hue[i] = 120; }}
int main() {{
    char name[16];
    for (int i = 0; i < {LIGHTS}; i++) {{
        sprintf(name, "Lamp %d", i);
        hkAdd(name, HK_LIGHT); hkVar(power[i]); hkVar(hue[i]); hkVar(saturation[i]); hkVar(brightness[i]);
    }}
    addCommand("Green");
    return hkStart();
}}"""
IDS = [f"{accessory}.{instance}" for accessory in range(2, LIGHTS + 2) for instance in range(10, 14)]


def measure(mote: Path) -> Iterator[tuple[str, float, float, str]]:
    import hap  # type: ignore[import]

    def dial() -> Any:
        return hap.Session(("::1", 51827))

    programs = slots(write("late.tc", LATENESS), write("bridge.tc", BRIDGE))
    with daemon(mote, programs, f"--set=homekit.code={hap.CODE}", "--set=homekit.port=51827") as device:
        time.sleep(0.2)
        for _ in range(PAIRINGS):
            session = dial()
            owner = session.pair()
            session.verify(owner).accessories()
            for _ in range(10):
                dial().verify(owner).close()
            session.remove(owner)
            session.close()
        worst, missed = device.ask("TinyC ?0 worst;missed")["TinyC"]
        yield "a tick's delay by pairing", worst / 1e3 + 50 * missed, 10, "ms"

        session = dial()
        owner = session.pair()
        session.verify(owner)
        subscribers = [dial().verify(session.add(hap.Controller(owner.accessory))) for _ in range(CONTROLLERS)]
        if any(subscriber.subscribe(*IDS) for subscriber in subscribers):
            raise RuntimeError("a subscription has been refused")
        yield "CPU of 8 idle subscribers", device.processor_milliseconds(2) / 20, 1, "%"

        start = time.perf_counter()
        device.ask("Green")
        if any(list(subscriber.event().values()) != [120] * LIGHTS for subscriber in subscribers):
            raise RuntimeError("a subscriber has not had the changes")
        yield "100 changes to 8 of them", (time.perf_counter() - start) * 1e3, 150, "ms"

        start = time.perf_counter()
        for count in range(WRITES):
            session.write({f"{count % LIGHTS + 2}.13": count % 97})
        elapsed = time.perf_counter() - start
        if device.ask("TinyC ?1 calls")["TinyC"] != [WRITES]:
            raise RuntimeError("writes were lost")
        yield "a HomeKit write, both sides", elapsed / WRITES * 1e3, 2, "ms"


def bridge(mote: Path) -> Iterator[Figure]:
    return on_own_network(__file__, "homekit", mote)


MEASURES = (bridge,)

if __name__ == "__main__":
    print(json.dumps(list(measure(Path(sys.argv[1]))))
          if "IN_NETNS_PEER" in os.environ else "this needs tests/in-netns")
