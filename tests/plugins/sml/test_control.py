"""Commands, builtins, requests, counters and simulated meters."""
from frames import kamstrup, modbus
from meters import DESCRIPTOR, MeterTest

GRID = ["+1,3,s,0,9600,Grid", "1,77070100100700ff@1,Load,W,Power,0", "1,77070100010800ff@1000,Bought,kWh,Total,3",
        "1,77070100020800ff@1000,Sold,kWh,Sold,3", "1,77070100600100ff@#x,,,Id,0"]
MODBUS = ["+1,3,m,0,9600,M,1,5,07040010,07040020", "1,070404U32@i0:1,,,a,0", "1,070404U32xxxx@i1:1,,,b,0"]
IDLE = "int main() { return 0; }"
COPYING = "float v[4]; void Every50ms() { smlCopy(v, 4); }\n" + IDLE


def spaced(data):
    return f"{{hex: {data.hex(' ')}}}"


class ControlTest(MeterTest):
    def test_sensor53(self):
        self.plays(GRID, COPYING, """
            given: {meter: {1: {16.7.0: 5 W}}}
            steps:
              - {at: 1s, command: Sensor53 l2, expect: {reply: '"SML":{"CMD":"sml_globs.ser_act_LED_pin: 2"}}'}}
              - {expect: {pin: {2: high}, variable: {"v[0]": 5}}, within: 1s}
              - {command: Sensor53 m2, expect: {reply: "ser_act_meter_num: 2"}, never: {pin: {2: low}}, for: 3s}
              - {at: 5s, command: sensor53 d1, expect: {reply: "dump: 1"}}
              - {meter: {1: {16.7.0: 6 W}}, expect: {log: ": 1b 1b 1b 1b 01 01 01 01 76"}, within: 1s}
              - {after: 5s, expect: {variable: {"v[0]": 5}}}
              - {command: Sensor53 d0, expect: {variable: {"v[0]": 6}}, within: 2s}
              - {meter: {1: {state: down}}}
              - {command: Sensor53 r, expect: {reply: restart, variable: {"v[0]": 0}}, within: 50ms}
              - {command: Sensor53 x, expect: {reply: {Command: Error}}}
              - {command: Rule1 0}
              - {command: Meters, expect: {reply: Rule1 is off}}
              - {command: Rule1 1}
              - {command: Meters, expect: {reply: '"State":"waiting"'}}
            """)

    def test_builtins(self):
        self.plays(GRID, """char t[40];
            int main() {
                while (!smlGetV(2)) { }
                sprintf(t, "%.0f %.0f %.0f %d %d", smlGet(0), smlGet(1), smlGet(5), smlGetV(3), smlGetV(-1)); addLog(t);
                addLog("%d %s", smlGetStr(-2, t), t); smlGetStr(1, t); addLog("<%s>", t);
                addLog("%d %d", smlGetStr(-2147483647 - 1, t), smlGetStr(2, t));
                smlGetV(0); addLog("marked %d %.0f", smlGetV(1), smlGet(1));
                addLog("%d %d %d", smlWrite(1, "AA"), smlRead(9, t), smlSetBaud(0, 300));
                tasm_rule = 0; addLog("off %.0f", smlGet(0));
                return 0;
            }""", """
            given: {meter: {1: {16.7.0: 5 W, 1.8.0: 12345678.9012 kWh, 96.1.0: ABC}}}
            steps:
              - at: 1s
                expect:
                  log: [4 5 0 0 0, 13 12345678.9012, <ABC>, 0 0, marked 0 5, no TX pin, no meter 9, 0 0 0, off 0]
            """)

    def test_a_descriptor_that_comes_late_is_found(self):
        printed = self.run_main(f'print(smlGet(0)); int f = fileOpen("/sml_meter.def", "w"); char t[] = '
                                f'">M 1\\n{GRID[0]}\\n{GRID[1]}"; fileWrite(f, t, strlen(t)); fileClose(f);'
                                'delay(500); print(smlGet(0));', "--virtual-time")
        self.assertEqual(list(map(float, printed)), [0, 1])
        self.assertEqual(self.log.count("no meter is read"), 1)

    def test_applying_pins(self):
        original = b">M 1\r\n; +1,%0rxpin%,o\r\n+1,%0rxpin%,s,%smlf%,9600,\xc4,%0txpin%\r\n1,a@1,%,%%\r\n#"
        file = self.write(DESCRIPTOR, original)
        for pins, count, line in [("3, 1, 16", 3, b"3,s,16,9600,\xc4,1"), ("3, 1, 16", 0, b"3,s,16,9600,\xc4,1"),
                                  ("5, -1, 0", 2, b"5,s,0,9600,\xc4,%0txpin%"), ("6, 7, 0", 3, b"6,s,0,9600,\xc4,7")]:
            self.assertEqual(self.run_main(f'print(smlApplyPins("/sml_meter.def", {pins}));', "--virtual-time"),
                             [str(count)])
            self.assertEqual(file.read_bytes(), original.replace(b"\n+1", b"\n; +1").replace(
                b"\n1,a", b"\n+1," + line + b"\r\n1,a"))
        self.assertEqual(self.run_main('print(smlApplyPins("/none", 1, 2, 3));', "--virtual-time"), ["-1"])


class RequestsTest(MeterTest):
    def test_each_type_frames_its_own(self):
        for kind, request, sent in [("m", "07040010", modbus("070400100002")),
                                    ("M", "r070400200001", modbus("070400200001")),
                                    ("k", "3F1001000D", kamstrup("3F1001000D", b"\x80")), ("rE1", "105BFE5916", None),
                                    ("o", "2F3F210D0A", bytes.fromhex("AF3F218D0A"))]:
            sent = spaced(sent or bytes.fromhex(request))
            self.plays([f"+1,3,{kind},0,9600,M,1(i4),20,{request}"], IDLE, f"""
            steps:
              - {{at: 0s, expect: {{serial: {{1: {sent}}}}}, within: 200ms}}
              - {{after: 1ms, never: {{serial: {{1: {sent}}}}}, for: 1900ms}}
              - {{after: 1900ms, expect: {{serial: {{1: {sent}}}}}, within: 200ms}}
            """)
        self.plays(["+1,3,o,0,300,M,1", "1,=so2,20"], 'int main() { return smlWrite(1, "2F") - 1; }', """
            steps: [{expect: {serial: {1: /}}}]""")

    def test_only_the_right_reply_counts(self):
        first, second = spaced(modbus("070400100002")), spaced(modbus("070400200002"))
        self.plays(MODBUS, COPYING, f"""
            never: {{variable: {{"v[1]": 1..8}}}}
            steps:
              - {{expect: {{serial: {{1: {first}}}}}, within: 1s}}
              - serial: {{3: [{first}, {spaced(modbus("08040400000001") + modbus("07030400000002"))}]}}
              - {{serial: {{3: {spaced(modbus("07040400000003"))}}}}}
              - {{expect: {{variable: {{"v[0]": 3}}}}, within: 200ms}}
              - {{expect: {{serial: {{1: {second}}}}}, within: 1s}}
              - {{serial: {{3: {spaced(modbus("078402"))}}}, expect: {{serial: {{1: {first}}}}}, within: 1s}}
              # It answers that only after the next request.
              - {{expect: {{serial: {{1: {second}}}}}, within: 2s}}
              - {{serial: {{3: {spaced(modbus("07040400000004"))}}}, expect: {{serial: {{1: {second}}}}}, within: 2s}}
              - {{serial: {{3: {spaced(modbus("07040400000009"))}}}}}
              - {{expect: {{variable: {{v: [3, 9]}}}}, within: 200ms}}
              - {{at: 1h, serial: {{3: x}}, expect: {{serial: {{1: [{first}, {second}, {first}]}}}}, within: 6s}}
            """)

    def test_a_programs_own_request_is_not_taken_for_one_of_the_list(self):
        asking = 'void Event(char e[]) { smlWrite(1, "07040030"); smlSetWStr(1, "07040030"); }\n'
        self.plays(MODBUS, asking + COPYING, """
            given: {meter: {1: {0x10: 1 i32, 0x20: 2 i32, 0x30: 3 i32}}}
            never: {variable: {"v[0]": 3}}
            steps:
              - {at: 10ms, command: Event a, never: {variable: {"v[1]": 3}}, for: 5s}
              - {at: 5s, command: Meters, expect: {variable: {v: [1, 2]}, reply: '"Good":11'}}
            """)

    def test_a_request_from_the_program_alone_is_number_0(self):
        self.plays(["+1,3,m,0,9600,M,1", MODBUS[1]], 'void EverySecond() { smlWrite(1, "07040010"); }\n' + COPYING, """
            steps: [{meter: {1: {0x11: 7}}, expect: {variable: {"v[0]": 7}}, within: 2s}]""")


class CountersTest(MeterTest):
    LINES = ["1,1-0:1.8.0*255(@100,Gas,m3,Total,2", "1,1-0:1.7.0*255(@1,Rate,,Rate,0"]

    def test_edges_with_bounces_and_a_restart(self):
        bounces = "".join(f"\n  - {{after: {after}ms, pin: {{4: {level}}}}}" for after, level in [
            (1000, "low"), (2, "open"), (2, "low"), (196, "open"), (2, "low"), (2, "open"), (1796, "low")])
        self.plays(["+1,4,c,1,-20,Gas", *self.LINES], COPYING, f"""
            steps:
              - {{command: Sensor53 c1 500, expect: {{reply: "counter1: 500"}}}}{bounces}
              - {{after: 50ms, expect: {{variable: {{v: [5.02, 30]}}}}}}
              - {{after: 5s, expect: {{variable: {{v: [5.02, 0]}}}}}}
              - {{restart: true, expect: {{variable: {{v: [5.02, 0]}}}}, within: 50ms}}
              - {{after: 1s, command: Sensor53 c1, expect: {{reply: "counter1: 502"}}}}
            """)

    def test_polling(self):
        self.plays(["+1,4,c,1,100,Gas", *self.LINES], COPYING, """
            steps:
              - {at: 1010ms, pin: {4: low}}
              - {at: 1020ms, pin: {4: open}}
              - {at: 2s, pin: {4: low}}
              - {at: 3s, expect: {variable: {"v[0]": 0.01}}}
            """)


class SimulationTest(MeterTest):
    def test_a_month_in_which_totals_follow_the_power_through_a_restart(self):
        text = ["+1,3,o,0,9600,Grid", "1,1-0:16.7.0(@1,,,P,0", "1,1-0:1.8.0(@1,,,In,0", "1,1-0:2.8.0(@1,,,Out,0"]
        for lines in GRID, text:
            self.plays(lines, "float v[3]; void Command(char c[]) { smlCopy(v, 3); }\n"
                              'int main() { addCommand("Copy"); return 0; }', """
            given: {meter: {1: {"1-0:16.7.0": 500 W, "1-0:1.8.0": 100 kWh, "1-0:2.8.0": 0 kWh, period: 600s}}}
            steps:
              - {at: 10d, meter: {1: {"1-0:16.7.0": -2000 W}}}
              - {at: 20d, restart: true}
              - {at: 30d, command: Copy, expect: {variable: {v: [-2000, 220, 959.5..960]}}}
            """)

    def test_a_slow_meter_is_reported_once_and_each_outage_of_a_steady_one(self):
        self.plays(GRID, IDLE, """
            given: {meter: {1: {16.7.0: 5 W, period: 300s}}}
            steps:
              - {at: 6m, expect: {log: [silent, read again]}}
              - {never: {log: silent}, for: 2h}
              - {at: 1h, meter: {1: {period: 1s}}}
              - {at: 3h, meter: {1: {state: down}}, expect: {log: silent}, within: 36s}
            """)

    def test_modbus_registers_over_both_lines(self):
        for port in "3,m,0,9600", "[roof.test],m,0,502":
            self.plays([f"+1,{port},M,1,1,r010300000009", "1,010312ffffffff@1,,,a,0", "1,010312x4S32s@1,,,b,0",
                        "1,010312x8SSss@1,,,c,0", "1,010312x10U64@1,,,d,0"], COPYING, """
            given: {meter: {1: {0: 230.5 f32, 2: -70000 i32s, 4: -2, 5: 9 i64}}}
            steps: [{at: 1s, expect: {variable: {v: [230.5, -70000, -2, 9]}}}]""")

    def test_mistakes_name_their_line(self):
        for value, message in [("{7: {state: up}}", "by its number"), ("{1: {1.8.0: 5}}", "such as 230 kWh"),
                               ("{1: {16.7.0: 5 V}}", "such as 230 W"), ("{1: {power: 5}}", "OBIS codes"),
                               ("{1: {0x10: 1.5}}", "230.5 f32"), ("{1: {period: 5}}", "250ms")]:
            self.assertRegex(self.play(f"steps:\n- {{meter: {value}, expect: {{output: a}}}}", IDLE, status=78),
                             rf"yaml:2:\d+: error: .*{message}")
