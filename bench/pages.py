"""A program's endpoint under wrk, and large downloads beside a ticking program."""
import re
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Figure, write
from network import background
from serving import LATENESS, Daemon, daemon, slots

CONNECTIONS = 200
ENDPOINT = """
int count; char id[16]; char reply[64];
void WebOn() { webArg("id", id); sprintf(reply, "{\\"id\\":\\"%s\\",\\"count\\":%d}", id, ++count); webSend(reply); }
int main() { webOn(1, "/v1/json"); return 0; }
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def microseconds_per_request(port: int) -> float:
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", "-d5s", f"http://127.0.0.1:{port}/v1/json?id=7"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rate = re.search(r"Requests/sec:\s*([\d.]+)", report)
    if rate is None or "Socket errors" in report or "Non-2xx" in report:
        raise RuntimeError(report)
    return 1e6 / float(rate[1])


def endpoint(mote: Path) -> Iterator[Figure]:
    port = free_port()
    with background([mote.parent.parent / "tests/constant_reply", str(port)]):
        time.sleep(0.3)
        constant = microseconds_per_request(port)
    with daemon(mote, slots(write("json.tc", ENDPOINT), write("late.tc", LATENESS)),
                f"--set=web.listen=127.0.0.1:{port}") as device:
        ours = microseconds_per_request(port)
        yield Figure("a request to an endpoint", ours, 100, "µs")
        yield Figure("the same, against Beast", ours, 2 * constant, "µs")
        yield Figure("a tick's delay meanwhile", lateness(device, 1), 5, "ms")


def lateness(device: Daemon, slot: int) -> float:
    worst, missed = device.ask(f"TinyC ?{slot} worst;missed")["TinyC"]
    return float(worst / 1e3 + 50 * missed)


def download(port: int, path: str) -> int:
    command = ["curl", "-fsS", "--noproxy", "*", "-o", "/dev/null", "-w", "%{size_download}"]
    return int(subprocess.check_output([*command, f"http://127.0.0.1:{port}/ufs/{path}"]))


def large_file(mote: Path) -> Iterator[Figure]:
    log = Path("mote-data/fs/log.csv")
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w") as file:
        for second in range(1_600_000_000, 1_750_000_000, 60):
            file.write(time.strftime("%Y-%m-%dT%H:%M:%S,1234.567,230.1,4.25\n", time.gmtime(second)))
    port = free_port()
    with daemon(mote, slots(write("late.tc", LATENESS)), f"--set=web.listen=127.0.0.1:{port}") as device:
        write("mote-data/fs/small", "so that the pack fs is loaded")
        download(port, "small")
        before = device.kilobytes("VmHWM")
        for name, path, size in [("downloading 100 MB", "log.csv", 100_000_000),
                                 ("a month of them", "log.csv@1.1.24-00:00_31.1.24-23:59", 40 * (1 + 31 * 1440))]:
            start = time.perf_counter()
            if any(download(port, path) != size for _ in range(10)):
                raise RuntimeError(f"{path} has the wrong size")
            yield Figure(name, (time.perf_counter() - start) * 100, 1000, "ms")
        yield Figure("memory for both", device.kilobytes("VmHWM") - before, 1024, "kB")
        yield Figure("a tick's delay meanwhile", lateness(device, 0), 5, "ms")
    log.unlink()


MEASURES = (endpoint, large_file)
