"""One daemon with a slot in each language, on one simulated board."""
import json

from running import wait_until
from serving import DaemonTest

# Each reads the pin that the one before it drives. The last counts the rises that have come through all four.
PROGRAMS = {
    "first.tc": "void Every50ms() { digitalWrite(10, digitalRead(4)); } int main() { return 0; }",
    "second.tas": ">D\n>F\nspin(12 pin[11])",
    "third.ems": "every(20) { out(1) = in(1); }",
    "fourth.btl": "function count {v=d15; if v>p n++; p=v; d16=v}\nrun count,10",
}


class FourLanguagesTest(DaemonTest):
    def test_a_signal_passes_through_all(self):
        for name, source in PROGRAMS.items():
            self.write(name, source)
        self.serve(json.dumps({
            "extends": "full",
            "packs": {"gpio": {"wires": [[10, 11], [12, 13], [14, 15]]},
                      "microscript": {"in": {"1": 13}, "out": {"1": 14}}},
            "slots": [{"program": name, "autoexec": True} for name in PROGRAMS]}))
        self.wait_for_states(dict.fromkeys(range(4), "running"))
        for level in 1, 0, 1:
            self.ask(f"SimPin4 {level}")
            wait_until(lambda: self.ask("Bitlash print d16") == {"Bitlash": f"{level}\n"}, "the last pin")
        self.assertEqual(self.value(3, "n"), 2)
        self.assertNotIn("warning", self.daemon_log())
