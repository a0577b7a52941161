"""Plays a scenario with a script."""
import textwrap

from running import ProgramTest


class ScriptTest(ProgramTest):
    def passes(self, source, scenario):
        self.write("p.ems", textwrap.dedent(source))
        self.write("p.test.yaml", textwrap.dedent(scenario))
        self.assertIn("1 passed, 0 failed", "\n".join(self.mote("test", "p.test.yaml")))
