"""What steps do and expect, and when."""
from playing import ScenarioTest


class TimeTest(ScenarioTest):
    def test_at_within_and_never(self):
        self.check_steps([
            ("{at: 3s, expect: {variable: {count: 3}, pin: {2: high}}}", None),
            ("{at: 2999ms, expect: {variable: {count: 3}}}", "actual:   count is 2"),
            ("{after: 1s}, {after: 1s, expect: {pin: {2: high}}}", "failed at 2s"),
            ("{expect: {variable: {count: 5}}, within: 5s}, {after: 1s, expect: {variable: {count: 6}}}", None),
            ("{expect: {variable: {count: 5}}, within: 4900ms}", "expected: variable: {count: 5} within 4.9s"),
            ("{expect: {pin: {2: high}}, within: 1m}, {at: 500ms, expect: {output: x}}", "took until 1s"),
            ("{never: {output: '4'}, for: 4s}", None),
            ("{never: {output: '4'}, for: 4001ms}", "expected: never output: 4"),
            ("{never: {variable: {count: 100..}}}, {at: 1h}", "failed at 1m 40s"),
            ("{at: 1d, expect: {variable: {count: 86400}}}", None),
        ])

    def test_a_pulse_that_takes_no_time_is_seen(self):
        self.check_steps([
            ("{expect: {pin: {2: high}}, within: 2s}", None),
            ("{never: {pin: {2: high}}, for: 2s}", "pin 2 is high"),
            ("{never: {pin: {2: high, 3: high}}, for: 2s}", None),
            ("{at: 1s, expect: {pin: {2: high}}}", "pin 2 is low"),
        ], "void EverySecond() { for (int p = 2; p < 4; p++) { digitalWrite(p, 1); digitalWrite(p, 0); } }"
           "int main() { return 0; }")

    def test_printed_text_counts_once_in_its_order_and_since_the_last_stimulus(self):
        self.check_steps([
            ("{at: 3s, expect: {output: ['1', '3']}}", None),
            ("{at: 3s, expect: {output: ['3', '1']}}", r'actual:   "1\n2\n3\n"'),
            ("{at: 3s, expect: {output: '2'}}, {expect: {output: '3'}}", None),
            ("{at: 3s, expect: {output: '2'}}, {expect: {output: '2'}}", "failed at 3s"),
            ("{at: 3s, pin: {9: low}, expect: {output: '2'}}", "actual:   nothing"),
        ])

    def test_the_clock_starts_on_the_same_day_unless_the_scenario_names_another(self):
        source = "int main() { char t[32]; timeStamp(t); print(t); return 0; }"
        self.play("steps: [{expect: {output: '2026-01-15T12:00:00'}}]", source)
        self.play("""
            start: 2030-06-01T23:59:00
            steps: [{after: 2m, restart: true, expect: {output: '2030-06-02T00:01:00'}}]""", source)

    def test_a_program_that_never_waits_does_not_stop_the_scenario(self):
        self.check_steps([("{at: 20ms, expect: {variable: {n: 1..}}}", None)],
                         "int n; int main() { while (1) n = n % 9 + 1; }")


class ProgramsTest(ScenarioTest):
    def test_variables_by_their_paths(self):
        self.check_steps([
            ("{expect: {variable: {level: 0.1, name: hall, 'zones[1].target': 19..21, grid: [[1, 2], [3]]}}}", None),
            ("{expect: {variable: {'p:level': ..0.1, 'grid[1][1]': 0x4}}}", None),
            ("{expect: {variable: {name: hal, level: 0.1}}}", 'name is "hall", level is 0.1'),
            ("{expect: {variable: {'grid[1]': [3, 5]}}}", "grid[1][0] is 3, grid[1][1] is 4"),
        ], """struct Zone { int id; float target; }; Zone zones[2]; float level = 0.1; char name[8] = "hall";
            int grid[2][2] = {{1, 2}, {3, 4}}; int main() { zones[1].target = 20; return 0; }""")

    def test_commands_and_their_replies(self):
        self.check_steps([
            ("{at: 2s, command: 'TinyC ?0 count', expect: {reply: {TinyC: [2]}}}", None),
            ("{command: SimPin7 high, expect: {reply: '\"SimPin7\":1', pin: {7: high}}}", None),
            ("{command: SimAnalog7 100, expect: {reply: {SimAnalog7: 101..}}}", 'actual:   {"SimAnalog7":100}'),
            ("{command: Nonsense}, {expect: {pin: {2: low}}}", "expected: the command to be taken"),
            ("{command: Nonsense, expect: {reply: {Command: Unknown}}}", None),
            ("{at: 1s, command: TinyCStop 0}, {after: 5s, expect: {pin: {2: low}, variable: {count: 1}}}", None),
        ])

    def test_a_fault_fails_unless_it_is_expected(self):
        self.check_steps([
            ("{at: 5s, expect: {variable: {zero: 0}}}", "expected: no fault"),
            ("{expect: {fault: division by zero}, within: 2s}", None),
            ("{expect: {fault: out of bounds}, within: 2s}", "division by zero"),
        ], "int zero; void EverySecond() { print(1 / zero); } int main() { return 0; }")

    def test_a_restart_keeps_what_is_stored_and_the_surroundings(self):
        self.play("""
            files: {/limit.txt: '21'}
            given: {analog: {34: 7}}
            steps:
              - {expect: {variable: {boots: 1, level: 0, sample: 7, size: 2}}}
              - {at: 1s, pin: {4: high}}
              - {restart: true, expect: {output: bye, variable: {boots: 2, level: 1, sample: 7, size: 3}}}""", """
            persist int boots; int level; int sample; int size;
            void OnExit() { print("bye"); int file = fileOpen("/limit.txt", "a"); fileWrite(file, "0", 1); }
            int main() { boots++; level = digitalRead(4); sample = analogRead(34); size = fileSize("/limit.txt"); }""")

    def test_several_programs_a_manifest_and_defines(self):
        self.write("other.tc", "int count = LIMIT; int main() { digitalWrite(3, 1); delay(9000); return 0; }")
        self.write("m.yaml", "extends: raspberry-pi\nslots: [{program: other.tc, autoexec: true}]")
        self.play("""
            program: [p.tc, other.tc]
            defines: [LIMIT=7]
            packs: {gpio: {wires: [[3, 4]]}}
            steps: [{at: 2s, expect: {variable: {'p:count': 2, 'other:count': 7}, pin: {4: high}}}]""")
        self.write("site.test.yaml", "manifest: m.yaml\nsteps: [{expect: {variable: {count: 8}, pin: {3: high}}}]")
        self.mote("test", "site.test.yaml", "-D", "LIMIT=8")

    def test_a_test_reaches_no_real_device_and_leaves_nothing_behind(self):
        self.play("""
            packs: {gpio: {backend: linux, serial: {1: 'pty://link', 3: /dev/ttyUSB9}}}
            steps: [{expect: {output: "0\\n1\\n"}}]""", """persist int n;
            int main() { n++; print(serialBegin(1, 2, 300, 3, 64)); print(serialBegin(3, 4, 300, 3, 64)); }""")
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["p.tc", "p.test.yaml"])


class BoardTest(ScenarioTest):
    def test_lights(self):
        self.check_steps([
            ("{expect: {leds: {strip: {2: '112233', 3: AABBCCDD}, 8: '#0000FF'}, dmx: {1: 255, 2: 0}}}", None),
            ("{expect: {leds: {strip: [FF0000]}}}", "LED 0 is 000000"),
            ("{expect: {pwm: {5: 300}}}", None),
            ("{expect: {pin: {5: low}}}", "pin 5 has PWM at 300"),
            ("{never: {dmx: {1: 0}}, after: 1s, for: 29s}, {at: 30s, expect: {dmx: {1: 0}, log: dmx_watchdog}}", None),
        ], """int main() {
                int rgb[1] = {0x112233}; int rgbw[2] = {0xAABB, 0xCCDD};
                setPixels(rgb, 1, 2); setPixels(rgbw, 1, 0x1003); rgbLed(8, 255);
                analogWrite(5, 300); dmxInit(9); dmxWrite(1, 999); delay(100000);
            }""")

    def test_serial_bytes_and_frames(self):
        self.write("request.bin", b"\0\xff")
        self.check_steps([
            ("{serial: {1: [a, {file: request.bin}]}, expect: {serial: {2: {hex: 61 00 FF}}}, within: 60ms}", None),
            ("{serial: {1: abc}, expect: {serial: {2: abd}}, within: 1s}", 'pin 2 sent "abc"'),
            ("{serial: {1: ab}, expect: {can: [061#, 062#]}, within: 1s}", None),
            ("{serial: {1: a}, expect: {can: 061#00}, within: 1s}", "061#"),
            ("{at: 1s, can: 1FFFFFFF#2A, expect: {output: '42'}, within: 50ms}", None),
        ], """int meta[3]; char data[8];
            void Every50ms() {
                while (serialAvailable(0)) { int c = serialRead(0); serialWriteByte(0, c); twaiSend(c, 0, 0, data); }
                if (twaiRecv(meta, data, 8)) print(data[0] + 0);
            }
            int main() { serialBegin(1, 2, 9600, 3, 64); twaiBegin(3, 4, 500, 0); return 0; }""")

    def test_a_device_is_set_and_what_is_written_to_it_is_expected(self):
        self.play("""
            packs: {gpio: {devices: {dac: {type: registers, address: 96, values: {volts: {register: 1, scale: 0.5}}}}}}
            steps:
              - {device: {dac: {0: 20}}, expect: {device: {dac: {1: 21, volts: 10.5}}}, within: 1s}""",
                  "void EverySecond() { i2cWrite8(0x60, 1, i2cRead8(0x60, 0, 0) + 1, 0); } int main() { return 0; }")


class RunTest(ScenarioTest):
    def test_mote_run_plays_a_scenario_and_prints_as_usual(self):
        source = "void Every50ms() { if (digitalRead(4)) print(millis() / 1000); } int main() { return 0; }"
        self.write("s.yaml", "steps:\n- {at: 2s, pin: {4: high}, expect: {output: '2'}, within: 1s}")
        self.assertEqual(self.run_program(source, "--scenario", "s.yaml", "--virtual-time"), ["2"])
        self.run_program(source, "--scenario", "s.yaml", "--virtual-time", "--for", "1s", status=1)
        self.assert_logged("s.yaml:2:3: failed at 1s", "--for has ended it")

    def test_it_plays_in_real_time_too(self):
        self.write("s.yaml", "steps: [{at: 30ms, pin: {4: high}, expect: {output: up}, within: 1m}]")
        self.assertEqual(self.run_main('while (!digitalRead(4)) delay(1); print("up");', "--scenario=s.yaml"), ["up"])
