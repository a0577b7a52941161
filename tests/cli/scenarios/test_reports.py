"""What `mote test` says of failures, of mistakes in scenarios, and of coverage."""
import shutil
import signal
from xml.etree import ElementTree

from playing import COUNTING, ScenarioTest
from running import PROJECT, SECONDS


class ReportTest(ScenarioTest):
    def test_the_examples_pass(self):
        count = len(list(PROJECT.glob("examples/*/*.test.yaml")))
        printed = self.mote("test", PROJECT / "examples", timeout=count * SECONDS)
        self.assertEqual(printed[-1], f"{count} passed, 0 failed")

    def test_each_example_fails_when_it_is_broken(self):
        for name, right, wrong in [("blink", "499", "500"), ("button", "STEADY_MS 30", "STEADY_MS 2"),
                                   ("thermostat", "HYSTERESIS 0.5", "HYSTERESIS 0.1"), ("bme280", "/ 5120", "/ 5100"),
                                   ("serial-protocol", "> TIMEOUT_MS", "> 9999"), ("mqtt-relay", "* 60", "* 61"),
                                   ("json-api", "FAILURES 3", "FAILURES 9"), ("modbus-tcp", "<< 16", "<< 15"),
                                   ("daily-energy", "start = total", "start = 0")]:
            [source] = shutil.copytree(PROJECT / "examples" / name, self.folder / name).glob("*.tc")
            source.write_text(source.read_text().replace(right, wrong))
        self.assertEqual(self.mote("test", ".", status=1)[-1], "0 passed, 9 failed")

    def test_a_failure_shows_the_line_the_time_and_expected_against_actual(self):
        self.assertEqual(self.play("""
            name: It blinks
            steps:
              - at: 2500ms
                expect: {pin: {2: high}}""", status=1).splitlines(), [
            "FAILED p.test.yaml: It blinks",
            "  p.test.yaml:4:14: failed at 2.5s",
            "    4 | expect: {pin: {2: high}}",
            "    expected: pin: {2: high}",
            "    actual:   pin 2 is low",
            "  The last output and log:", "    1", "    2",
            "0 passed, 1 failed"])

    def test_a_mistake_names_its_line_before_anything_runs(self):
        for line, message in [
                ("- {pim: {1: low}}", "did you mean 'pin'"), ("- {expect: {colour: red}}", "there are fault, log"),
                ("- {pin: {1: up}}", "not 'up'"), ("- {pin: {200: low}}", "from 0 to 127"), ("- {pin: 1}", "such as"),
                ("- {at: 5}", "a duration such as"), ("- {at: 1s}", "in the order of their times"),
                ("- {at: 1m, after: 1s}", "cannot stand beside"), ("- {within: 1s}", "needs an 'expect'"),
                ("- {for: 1s}", "needs a 'never'"), ("- {expect: {within: 1s}}", "belongs to the step"),
                ("- {expect: }", "needs 'key: value' pairs"), ("- {expect: {output: ''}}", "needs a text"),
                ("- {expect: {variable: {cuont: 1}}}", "did you mean 'count'"),
                ("- {expect: {variable: {count: 5..1}}}", "is empty"),
                ("- {expect: {variable: {'count[0]': 1}}}", "too many indices"),
                ("- {serial: {1: {hex: 1G}}}", "no list of bytes"), ("- {serial: {1: {file: none}}}", "cannot open"),
                ("- {can: 1#}", "no frame such as"), ("- {device: {room: {temperature: 1}}}", "no device 'room'"),
                ("- {restart: false}", "can only be true"), ("- {never: {fault: any}}", "unless it is expected"),
                ("- just words", "'key: value' pairs"), ("stepps: []", "did you mean 'steps'"),
                ("program: none.tc", "there is no program"), ("start: noon", "a local time"),
                ("manifest: none.yaml", "there is no manifest"), ("files: {../x: y}", "no path of a file inside"),
                ("packs: {gpio: {wires: [[1]]}}", "two pins or more"), ("given: {command: Board}", "in a step")]:
            with self.subTest(line):
                report = self.play(f"steps:\n- {{at: 9s, expect: {{pin: {{2: high}}}}}}\n{line}", status=78)
                self.assertRegex(report, r"p\.test\.yaml:3:\d+: error: ")
                self.assertIn(message, report)
                self.assertNotIn("\n    1\n", report)

    def test_a_scenario_that_expects_nothing_is_an_error(self):
        for scenario in "steps: [{pin: {1: low}}]", "steps: []", "name: nothing", "":
            self.assertIn("the scenario expects nothing", self.play(scenario, status=78))

    def test_a_word_whose_pack_is_left_out_names_the_pack(self):
        self.write("m.yaml", "extends: slim\nlanguages: [tinyc]")
        self.assertIn("'pin' needs the pack 'gpio'", self.play(
            "manifest: m.yaml\nsteps: [{expect: {pin: {1: low}}}]", "int main() { return 0; }", status=78))

    def test_a_path_without_scenarios_is_an_error(self):
        for path in ".", "none", self.write("p.tc", COUNTING):
            self.mote("test", path, status=64)

    def test_junit_has_each_result_whatever_the_programs_print(self):
        self.write("a/good.tc", COUNTING)
        self.write("a/good.test.yaml", "name: <Good> & well\nsteps: [{expect: {variable: {boots: 1}}}]")
        self.write("a/deep/same.test.yaml", "program: ../good.tc\nsteps: [{expect: {variable: {boots: 1}}}]")
        self.write("b.tc", r'int main() { print("\x01\xff]]>"); return 0; }')
        self.write("b.test.yaml", "steps: [{expect: {output: other}}]")
        self.write("c.tc", "int main() { return x; }")
        self.write("c.test.yaml", "steps: [{expect: {output: other}}]")
        self.assertEqual(self.mote("test", ".", "--junit", "r.xml", status=65)[-1], "2 passed, 1 failed, 1 error")
        suite = ElementTree.parse(self.folder / "r.xml").find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], ["4", "1", "1"])
        self.assertEqual(suite[1].get("name"), "<Good> & well")
        self.assertIn("expected: output: other", suite[2].find("failure").text)
        self.assertIn("c.tc:1:21: error: ", suite[3].find("error").text)

    def test_coverage_adds_up_over_scenarios_and_names_the_lines_that_never_ran(self):
        self.write("p.tc", """int unused() {
                return 1;
            }
            int main() {
                if (digitalRead(4)) {
                    print("high");
                } else {
                    print("low");
                }
                if (digitalRead(5))
                    print("never");
                return 0;
            }""")
        for level in "low", "high":
            self.write(f"p.{level}.test.yaml", f"given: {{pin: {{4: {level}}}}}\nsteps: [expect: {{output: {level}}}]")
        self.assertEqual(self.mote("test", ".", "--coverage", "c.info")[-2], "p.tc: 5 of 7 lines ran (71%); not 2, 11")
        self.assertEqual((self.folder / "c.info").read_text().split(), [
            f"SF:{self.folder}/p.tc", "DA:2,0", "DA:5,2", "DA:6,1", "DA:8,1", "DA:10,2", "DA:11,0", "DA:12,2",
            "LF:7", "LH:5", "end_of_record"])

    def test_an_interrupt_ends_a_long_test_and_removes_its_data(self):
        self.write("a.tc", COUNTING)
        self.write("a.test.yaml", "steps: [{expect: {variable: {boots: 1}}}]")
        self.write("b.test.yaml", "program: a.tc\nsteps: [{at: 100000d, expect: {variable: {boots: 1}}}]")
        scratch = self.write("tmp/keep", "").parent
        self.environment["TMPDIR"] = str(scratch)
        process = self.start("test", ".")
        self.assertIn("ok", process.stdout.readline())
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(SECONDS), 130)
        self.assertEqual([path.name for path in scratch.iterdir()], ["keep"])
