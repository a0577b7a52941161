"""Starts a daemon, and talks to it."""
import json
import socket
import subprocess

from running import MOTE, SECONDS, ProgramTest, wait_until

TICKING = "int ticks; void Every50ms() { ticks++; } int main() { return 0; }"
COUNTER = "persist int runs; void EverySecond() { } int main() { runs++; return 0; }"


class DaemonTest(ProgramTest):
    def serve(self, manifest, *options):
        """Returns when the daemon answers. Its output and its log go to files."""
        self.write("m.yaml", manifest)
        return self.start_daemon("m.yaml", *options)

    def start_daemon(self, *arguments):
        with open(self.folder / "output", "a") as output, open(self.folder / "log", "a") as log:
            self.daemon = self.start("serve", *arguments, stdout=output, stderr=log)
        self.addCleanup(self.stop_daemon, self.daemon)
        wait_until(self.answers, "the daemon")
        return self.daemon

    def stop_daemon(self, daemon):
        """Under a sanitizer, the status tells of leaks too."""
        if daemon.poll() is None:
            daemon.terminate()
            self.assertEqual(daemon.wait(SECONDS), 0, self.daemon_log())

    def answers(self):
        self.assertIsNone(self.daemon.poll(), self.daemon_log())
        try:
            return self.ask("_TinyCExec")
        except (FileNotFoundError, ConnectionError):
            return None

    def daemon_log(self):
        return (self.folder / "log").read_text()

    def expect_log(self, text, count=1):
        try:
            wait_until(lambda: self.daemon_log().count(text) >= count, text)
        except AssertionError as failure:
            self.fail(f"{failure} in this log:\n{self.daemon_log()}")

    def printed(self):
        return (self.folder / "output").read_text().splitlines()

    def connect(self):
        client = socket.socket(socket.AF_UNIX)
        self.addCleanup(client.close)
        client.settimeout(SECONDS)
        client.connect(str(self.data / "control.sock"))
        return client

    def ask(self, command):
        with self.connect() as client, client.makefile("rb") as replies:
            client.sendall(command.encode() + b"\n")
            return json.loads(replies.readline())

    def do(self, *commands):
        for command in commands:
            self.assertEqual(self.ask(command), {command.split()[0]: "Done"})

    def refusal(self, command):
        reply = self.ask(command)
        self.assertEqual(reply.get("Command"), "Error", reply)
        return reply["Reason"]

    def slots(self):
        return {slot["Slot"]: slot for slot in self.ask("TinyC")["TinyC"]["Slots"]}

    def states(self):
        return {number: slot["State"] for number, slot in self.slots().items()}

    def wait_for_states(self, states):
        wait_until(lambda: self.states() == states, states)

    def value(self, slot, name):
        wait_until(lambda: self.states()[slot] != "starting", "main")
        return self.ask(f"TinyC ?{slot} {name}")["TinyC"][0]

    def loaded(self):
        return {pack["Name"] for pack in self.ask("Packs")["Packs"] if pack["State"] == "loaded"}

    def build_pack(self, folder, package=MOTE.parent.parent):
        """Builds a pack's own project, outside mote's tree, and returns its build folder."""
        build = self.folder / folder / "build"
        for command in [["-G", "Ninja", "-S", build.parent, "-B", build, f"-Dmote_DIR={package}"], ["--build", build]]:
            done = subprocess.run(["cmake", *command], capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return build
