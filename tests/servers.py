"""The servers that the pack's tests start, all on loopback."""
import functools
import http.server
import socket
import ssl
import subprocess
import tempfile
import threading
from pathlib import Path

from running import SECONDS, wait_until

KEYS = tempfile.TemporaryDirectory()
SAY = 'void say(char text[]) { print(text); print(""); } char b[200];'


def program(body, rest=""):
    """The body may use `say(text)` and `char b[]`."""
    return f"{SAY} {rest}\nint main() {{ {body}\nreturn 0; }}\n"


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@functools.cache
def certificate(names="DNS:localhost,IP:127.0.0.1"):
    """The paths of a self-signed certificate and of its key."""
    folder = Path(tempfile.mkdtemp(dir=KEYS.name))
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", f"/CN={folder.name}", "-addext", f"subjectAltName={names}", "-days", "2",
                    "-out", "certificate.pem", "-keyout", "key.pem"], cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem", folder / "key.pem"


def tls_context(*names):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*certificate(*names))
    return context


def silent_port(test):
    """It takes connections, and never reads or writes."""
    return test.enterContext(socket.create_server(("127.0.0.1", 0))).getsockname()[1]


def serve_tcp(test, talk, context=None):
    """Calls `talk` with each connection, on a thread. Returns the port."""
    listener = test.enterContext(socket.create_server(("127.0.0.1", 0)))
    test.addCleanup(listener.shutdown, socket.SHUT_RDWR)

    def attend(connection):
        try:
            with context.wrap_socket(connection, server_side=True) if context else connection as peer:
                peer.settimeout(SECONDS)
                talk(peer)
        except OSError:
            pass  # The program has hung up, as many tests have it do.

    def accept():
        try:
            while True:
                threading.Thread(target=attend, args=[listener.accept()[0]], daemon=True).start()
        except OSError:
            pass  # The test is over.

    threading.Thread(target=accept, daemon=True).start()
    return listener.getsockname()[1]


class WebServer:
    """`answer` gets a request, and gives its status, its body as bytes or as an iterator, and perhaps headers."""

    def __init__(self, test, answer, context=None):
        requests = self.requests = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                requests.append(self)
                status, body, *headers = answer(self)
                self.send_response_only(status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()
                for piece in [body] if isinstance(body, bytes) else body:
                    self.wfile.write(piece)

            do_POST = do_GET

        self.port = serve_tcp(test, lambda peer: Handler(peer, ("", 0), None), context)
        self.url = f"http{'s' if context else ''}://127.0.0.1:{self.port}"


class Broker:
    """A Mosquitto. Its tools use a plain port of their own, so `settings` are only for the one that mote gets."""

    def __init__(self, test, settings="allow_anonymous true"):
        self.test = test
        self.port, self.tools_port = free_port(), free_port()
        self.configuration = test.write("mosquitto.conf", f"""user root
per_listener_settings true
listener {self.tools_port} 127.0.0.1
allow_anonymous true
listener {self.port} 127.0.0.1
{settings}
""")

    def launch(self, *command, **streams):
        process = self.test.enterContext(subprocess.Popen(command, **streams))
        self.test.addCleanup(process.kill)
        return process

    def start(self):
        self.process = self.launch("/usr/sbin/mosquitto", "-c", self.configuration, stderr=subprocess.DEVNULL)
        wait_until(lambda: is_listening(self.port), "the broker")
        self.messages = self.listen()
        return self

    def kill(self):
        for process in self.process, self.subscriber:
            process.kill()
            process.wait()

    def tool(self, name, *options):
        return [name, "-h", "127.0.0.1", "-p", str(self.tools_port), *options]

    def publish(self, topic, payload="", *options):
        payload = payload if isinstance(payload, bytes) else payload.encode()
        source = [] if "-l" in options else ["-s" if payload else "-n"]
        subprocess.run(self.tool("mosquitto_pub", "-t", topic, *source, *options), input=payload, check=True,
                       timeout=SECONDS)

    def listen(self):
        """Returns a list that grows by the topic and the payload of each message, the retained ones first."""
        messages = []
        self.publish("listening", "yes", "-r")
        self.subscriber = self.launch(*self.tool("mosquitto_sub", "-t", "#", "-F", "%t %x"), stdout=subprocess.PIPE,
                                      text=True)

        def read(lines):
            for line in lines:
                topic, _, payload = line.rstrip("\n").rpartition(" ")
                messages.append((topic, bytes.fromhex(payload).decode(errors="replace")))

        reader = threading.Thread(target=read, args=[self.subscriber.stdout], daemon=True)
        reader.start()
        self.test.addCleanup(reader.join)
        self.test.addCleanup(self.subscriber.kill)
        wait_until(lambda: ("listening", "yes") in messages, "mosquitto_sub")
        return messages

    def take(self, topic, part=""):
        """Waits for the first such message, and gives its payload. It is not found again."""
        def find():
            return next((seen for seen in list(self.messages) if seen[0] == topic and part in seen[1]), None)

        try:
            message = wait_until(find, f"{topic} {part}")
        except AssertionError as failure:
            self.test.fail(f"{failure} among {self.messages[-20:]}")
        self.messages.remove(message)
        return message[1]

    def retained(self, topic):
        return subprocess.run(self.tool("mosquitto_sub", "-t", topic, "-C", "1", "-N"), capture_output=True, text=True,
                              check=True, timeout=SECONDS).stdout
