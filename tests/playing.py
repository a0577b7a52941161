"""Runs `mote test` on a scenario and its program."""
import textwrap

from running import ProgramTest

COUNTING = """int count; persist int boots;
void EverySecond() { count++; digitalWrite(2, count & 1); print(count); }
int main() { boots++; return 0; }
"""


class ScenarioTest(ProgramTest):
    def play(self, scenario, source=COUNTING, *options, status=0):
        """Returns the report."""
        self.write("p.tc", source)
        self.write("p.test.yaml", textwrap.dedent(scenario).lstrip("\n"))
        return "\n".join(self.mote("test", "p.test.yaml", *options, status=status))

    def passes(self, source, scenario):
        self.assertIn("1 passed, 0 failed", self.play(scenario, source))

    def check_steps(self, rows, source=COUNTING):
        """Each row is some steps, and a part of the failure that they must end in; or None if they must pass."""
        for steps, failure in rows:
            with self.subTest(steps):
                report = self.play(f"steps: [{steps}]", source, status=0 if failure is None else 1)
                self.assertIn(failure or "1 passed, 0 failed", report)
