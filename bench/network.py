"""A device on a local Mosquitto, and beside a server that never answers."""
import contextlib
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Command, Figure, write
from serving import LATENESS, daemon

PEER_SOURCE = Path(__file__).resolve().with_name("mqtt_peer.c")
MESSAGES = 50_000
RUNTIMES = 100
DEVICE = """
int in_order; char reply[40];
void Command(char cmd[]) { sprintf(reply, "%s", cmd); responseCmnd(reply); }
void OnMqttData(char topic[], char payload[]) { if (atoi(payload) == in_order) in_order++; }
int main() { addCommand("Echo"); mqttSubscribe("numbers"); return 0; }
"""


@contextlib.contextmanager
def background(command: Command) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def broker() -> Iterator[str]:
    """Gives its port."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    settings = write("mosquitto.conf", f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n")
    with background(["/usr/sbin/mosquitto", "-c", settings]):
        time.sleep(0.3)
        yield port


def device(port: str, topic: str) -> Path:
    return write(f"{topic}.yaml", f"""
        extends: full
        packs: {{device: {{topic: {topic}}}, net: {{mqtt: {{host: 127.0.0.1, port: {port}}}}}}}
        slots: [{{program: {write(f"{topic}.tc", DEVICE)}, autoexec: true}}]""")


def messages(mote: Path) -> Iterator[Figure]:
    subprocess.run(["cc", "-O2", PEER_SOURCE, "-o", "peer", "-lmosquitto"], check=True)
    with broker() as port, daemon(mote, device(port, "box")) as served:
        def round_trip(topic: str) -> float:
            return float(subprocess.check_output(["./peer", "ask", port, f"stat/{topic}/RESULT", f"cmnd/{topic}/Echo",
                                                  "2000"]))

        with background(["./peer", "echo", port, "cmnd/own/Echo", "stat/own/RESULT"]):
            time.sleep(0.5)
            rounds = [(round_trip("box"), round_trip("own")) for _ in range(9)]
        ours, bare = (sorted(medians)[len(medians) // 2] for medians in zip(*rounds))
        yield Figure("a command over MQTT", ours, 1.5 * bare, "us")

        subprocess.run(["./peer", "flood", port, "nothing", "numbers", str(MESSAGES)], check=True)
        time.sleep(0.1)
        yield Figure("lost of 10,000 a second", MESSAGES - served.ask("TinyC ?0 in_order")["TinyC"][0], 0, "")


def many_runtimes(mote: Path) -> Iterator[Figure]:
    with broker() as port, contextlib.ExitStack() as stack:
        def await_each(topic: str) -> subprocess.Popen[str]:
            return stack.enter_context(background(["mosquitto_sub", "-h", "127.0.0.1", "-p", port, "-v", "-t", topic,
                                                   "-C", str(RUNTIMES), "-W", "20"]))

        replies, wills = await_each("stat/+/STATUS6"), await_each("tele/+/LWT")
        for number in range(RUNTIMES):
            stack.enter_context(background([mote, "serve", device(port, f"n{number}"), f"--data=data{number}"]))
        wills.communicate()
        time.sleep(2)
        subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", port, "-t", "cmnd/tasmotas/Status", "-m", "6"],
                       check=True)
        steady = {line.split()[0] for line in replies.communicate()[0].splitlines() if '"MqttCount":1}' in line}
    yield Figure("of 100 runtimes, not online", RUNTIMES - len(steady), 0, "")


def silent_server(mote: Path) -> Iterator[Figure]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        write("waiting.tc", LATENESS.replace("int main() {", f"""char b[9];
            void page() {{ while (1) httpGet("https://localhost:{port}/", b); }}
            void stream() {{ while (1) tlsConnect("localhost", {port}); }}
            int main() {{ spawnTask("page"); spawnTask("stream");"""))
        manifest = write("waiting.yaml", f"""
            extends: full
            packs: {{net: {{timeout: 1s, mqtt: {{host: localhost, port: {port}}}}}}}
            slots: [{{program: waiting.tc, autoexec: true}}]""")
        with daemon(mote, manifest) as served:
            time.sleep(5)
            worst, missed = served.ask("TinyC ?0 worst;missed")["TinyC"]
    yield Figure("a tick's delay, server mute", worst / 1e3 + 50 * missed, 5, "ms")


MEASURES = messages, many_runtimes, silent_server
