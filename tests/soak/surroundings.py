"""The parts around the runtime that can fail: its disk, its meter and its visitors."""
import contextlib
import errno
import http.client
import os
import socket
import subprocess
import threading
import tty

from plugins.sml.frames import reading, sml
from programs import WEB_PORT
from running import SECONDS


@contextlib.contextmanager
def repeating(action, pause):
    """Calls `action` again and again, on a thread."""
    is_over = threading.Event()

    def run():
        while not is_over.wait(pause):
            action()

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


class Disk:
    """A small file system, which only the test's namespace sees."""

    def __init__(self, test, folder):
        folder.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "soak", folder], check=True)
        test.addCleanup(subprocess.run, ["umount", "--lazy", folder], check=True)
        self.ballast = folder / "ballast"

    def fill(self):
        """A save that is under way may give some room back, so this can be called again."""
        with open(self.ballast, "ab", buffering=0) as ballast:
            try:
                while True:
                    ballast.write(bytes(1 << 20))
            except OSError as problem:
                if problem.errno != errno.ENOSPC:
                    raise

    def free(self):
        self.ballast.unlink()


class Meter:
    """It sends `watts` in SML, on a pty that `port` links to."""

    def __init__(self, test, port):
        self.port, self.watts, self.ends, self.lock = port, 0, [], threading.Lock()
        self.plug_in()
        test.addCleanup(self.unplug)
        test.enterContext(repeating(self.send, 0.05))

    def plug_in(self):
        with self.lock:
            self.ends = far, near = os.openpty()
            tty.setraw(near)
            os.set_blocking(far, False)
            self.port.symlink_to(os.ttyname(near))

    def unplug(self):
        with self.lock:
            self.port.unlink(missing_ok=True)
            for end in self.ends:
                os.close(end)
            self.ends = []

    def send(self):
        with self.lock, contextlib.suppress(BlockingIOError):
            if self.ends:
                os.write(self.ends[0], sml(reading("16.7.0", self.watts)))


def fetch(target, body=None):
    """Gives the status and the body."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", WEB_PORT, timeout=SECONDS)) as connection:
        connection.request("GET" if body is None else "POST", target, body)
        response = connection.getresponse()
        return response.status, response.read()


class Visitors:
    """They ask for pages whatever else goes on, and some hang up early."""

    PAGES = ["/", "/?m=1", "/power", "/cm?cmnd=Status%200", "/display/frame", "/mt", "/tc_api?cmd=listfiles",
             "/ufs/recent.log", "/nonesuch"]
    FRAGMENTS = [b"GET / HT", b"GET /display/frame HTTP/1.1\r\nHost: localhost\r\n\r\n",
                 b"POST /tc_api?cmd=writefile&path=/upload.bin HTTP/1.1\r\n"
                 b"Host: localhost\r\nContent-Length: 9999\r\n\r\nnot all of it"]

    def __init__(self, random):
        self.random, self.answers = random, 0

    def coming(self):
        return repeating(self.visit, 0.04)

    def visit(self):
        with contextlib.suppress(OSError, http.client.HTTPException):  # The server comes and goes.
            if self.random.random() < 0.1:
                with socket.create_connection(("127.0.0.1", WEB_PORT), SECONDS) as client:
                    client.sendall(self.random.choice(self.FRAGMENTS))
            else:
                fetch(self.random.choice(self.PAGES))
                self.answers += 1
