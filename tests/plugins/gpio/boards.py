"""Runs programs on a board."""
import textwrap

from running import ProgramTest, wait_until
from serving import DaemonTest

SHOW = """void say(char text[]) { print(text); print(""); }
void show(char bytes[], int count) {
    char text[400];
    for (int i = 0; i < count; i++) sprintfAppend(text, "%s%02X", i > 0 ? " " : "", bytes[i]);
    say(text);
}
""".replace("\n", " ")


def manifest(settings):
    """The settings start on line 4."""
    return "extends: full\npacks:\n  gpio:\n" + textwrap.indent(textwrap.dedent(settings).strip(), "    ") + "\n"


def program(body, rest=""):
    """The body starts on line 1, and may use `say(text)`, `show(bytes, count)` and `char b[]`."""
    return f"{SHOW} char b[128]; int main() {{ {body}\nreturn 0; }}\n{rest}"


class SimulationTest(ProgramTest):
    def simulate(self, body, settings="backend: sim", *options, rest="", **keywords):
        """Returns what the program prints in virtual time, with ", " between its lines."""
        self.write("m.yaml", manifest(settings))
        return ", ".join(self.run_program(program(body, rest), "--manifest=m.yaml", "--virtual-time", *options,
                                          **keywords))


class LiveBoardTest(DaemonTest):
    """For programs that run on in a daemon, while the test works on the far side of their wires."""

    def serve_board(self, settings, *options):
        self.lines_seen = 0
        self.serve(manifest(settings), *options)

    def launch(self, body, rest="void EverySecond() { }", slot=0):
        self.write(f"p{slot}.tc", program(body, rest))
        self.do(f"TinyCRun {slot} p{slot}.tc")

    def expect(self, text):
        """The next lines that are printed, with ", " between them."""
        first, self.lines_seen = self.lines_seen, self.lines_seen + len(text.split(", "))
        try:
            wait_until(lambda: len(self.printed()) >= self.lines_seen, text)
        finally:
            self.assertEqual(", ".join(self.printed()[first:self.lines_seen]), text, self.daemon_log())

    def stop(self, slot=0):
        self.do(f"TinyCStop {slot}")
        wait_until(lambda: self.states()[slot] == "stopped", "the slot to stop")
