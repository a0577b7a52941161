"""Plays a scenario with a script."""
import textwrap

from running import ProgramTest


class ScriptTest(ProgramTest):
    def passes(self, source, scenario, **files):
        """Further files get the suffix .tc."""
        self.write("p.tas", textwrap.dedent(source))
        self.write("p.test.yaml", textwrap.dedent(scenario))
        for name, content in files.items():
            self.write(f"{name}.tc", content)
        self.assertIn("1 passed, 0 failed", "\n".join(self.mote("test", "p.test.yaml")))
