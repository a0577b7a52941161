"""The programs in examples/."""
from running import PROJECT, ProgramTest


class ExampleTest(ProgramTest):
    def test_the_demo_counts_its_runs_and_logs_each_second(self):
        run = "run", PROJECT / "examples/demo.tc", "--virtual-time", "--at", "2026-01-15T12:00:00", "--for", "3500ms"
        first, second = self.mote(*run), self.mote(*run)
        self.assertEqual([first[0], second[0]], ["Run number 1", "Run number 2"])
        self.assertRegex(first[1], r"^2026-01-15T12:00:01,1,\d\d\.\d$")
        self.assertEqual((self.data / "fs/boiler.csv").read_text().splitlines(), first[1:4] + second[1:4])
        self.assertEqual(self.log, "")

    def test_the_dashboard_without_a_terminal_shows_readings_and_ends(self):
        self.environment["MOTE"], self.binary = str(self.binary), PROJECT / "examples/dashboard/demo"
        self.write("mote-data/fs/tinyc.cfg", "/dashboard.tc,1\n/household.tc,1\n")
        for name in "dashboard.tc", "household.tc", "sml_meter.def":
            self.write(f"mote-data/fs/{name}", self.binary.with_name(name).read_text())
        printed = "\n".join(self.mote(self.data, "--set", "web.listen=127.0.0.1:0"))
        self.assertRegex(printed, r'(?s)the pages are at http://127.0.0.1:\d+/.*"Grid":{"Power":\d+,"Total":18250')
