"""Descriptors as people type them, their arithmetic and their output."""
from frames import integer, reading, sml
from meters import DESCRIPTOR, MeterTest, section
from running import TEST_PACKS

GRID = "+1,3,s,0,9600,Grid"
POWER, TOTAL = "1,77070100100700ff@1,Load,W,Power,0", "1,77070100010800ff@1000,Zähler,kWh,Total,3"
FRAME = sml(reading("16.7.0", -123), reading("1.8.0", 4711250))
WHOLE = '"Grid":{"Power":-123,"Total":4711.250}'
IDLE = "int main() { return 0; }"


class QuirksTest(MeterTest):
    def check(self, lines, values, sensor=None, warnings={}):
        self.assertEqual(self.read_file(lines if isinstance(lines, (str, bytes)) else section(*lines), FRAME), values)
        self.assertEqual(self.sensor_text, self.sensor_text if sensor is None else sensor)
        self.assertEqual((list(self.warnings), self.log.count("warning")), (list(warnings), len(warnings)), self.log)
        for line, part in warnings.items():
            self.assertIn(part, self.warnings[line])

    def test_any_encoding_reads_the_same(self):
        text = section("+1,3,s,0,9600,Zählerraum", TOTAL.replace("Total", "Größe"))
        for content in [text, text.replace("\n", "\r\n"), text.encode("utf-8-sig"), text.encode("latin-1"),
                        text.encode("utf-16"), text.replace("\n", " \t\n  ")]:
            self.check(content, "4711.25", '"Zähler":{"Größe":4711.250}')

    def test_what_stands_around_the_section(self):
        self.check(f">D\n>F\nlnv0+=1\n#sub\n>M 1 ; one\n; note\nword\n{GRID}\n{POWER}\n-{TOTAL}", "-123 4711.25", WHOLE)
        self.check(f">M 1\n{POWER}\n{GRID}\n#; note\n{TOTAL}", "-123")
        self.check(f">M 1\n{GRID}\n{POWER}\n>W\n{TOTAL}", "-123")
        self.check(f"{GRID}\n{POWER}", "", "", {1: "no line >M"})

    def test_text_after_a_number(self):
        self.check([GRID, POWER.replace("@1,", "@1),") + " ; note, more", TOTAL], "-123 4711.25", WHOLE)

    def test_a_stand_in_for_the_power(self):
        self.check([GRID, "1,=d 0 @1,Load,W,Power,0", TOTAL], "0 4711.25", '"Grid":{"Power":0,"Total":4711.250}')

    def test_prefixes(self):
        for prefix, key in [("", ""), ("Wohnung+1", "Wohnung"), ("a+b/c", "a+b/c"), ("abcdefü", "abcdef"),
                            ('"', r'\"')]:
            self.check([f"+1,3,s,0,9600,{prefix}", POWER], "-123", f'"{key}":{{"Power":-123}}')

    def test_names_stay_as_they_are_typed(self):
        names = ["Netz-Bezug ä", " first", "x" * 40]
        self.check([GRID, *[POWER.replace("Power", name) for name in names]], "-123 -123 -123")
        self.assertEqual(list(self.sensor["Grid"]), names)

    def test_the_same_name_twice(self):
        self.check([GRID, POWER, TOTAL.replace("Total", "Power")], "-123 4711.25", '"Grid":{"Power":4711.250}',
                   {4: "line 3 has the name 'Power' too"})

    def test_lines_that_are_skipped_take_no_number(self):
        self.check([GRID, "177070100100700ff@1,a,,a,0", "4:1,a,,a,0", "%ms%,77070100100700ff@1,a,,a,0", "7" + POWER[1:],
                    TOTAL], "4711.25", None, {3: "comma", 4: "comma", 5: "%ms% has no value", 6: "no meter 7"})

    def test_a_faulty_value_keeps_its_number(self):
        for line, part in [("1,7707zz@1,a,,a,0", "SML pattern"), ("1,77070100100700ff@0,5,a,,a,0", "cannot be 0"),
                           ("1,77070100100700ff,x,,a,0", "needs an @"), ("1,=m 2+9@1,a,,a,0", "no value 9"),
                           ("1,=m #2+1@1,a,,a,0", "number"), ("1,=d 2@1,a,,a,0", "seconds"),
                           ("1,=x@1,a,,a,0", "after ="),
                           ("1,=m 2" + "+2" * 9 + "@1,a,,a,0", "at most 9"), ("2" + POWER[1:], "meter 2 has no line")]:
            self.check([GRID, line, TOTAL], "- 4711.25", '"Grid":{"Total":4711.250}', {3: part})

    def test_a_faulty_meter_leaves_the_others(self):
        for line, part in [("+2,4,C,0,125,Can", "type 'C' is not supported"), ("+2,4,p,0,9600,P", "type 'p'"),
                           ("+2,x,s,0,9600,P", "RX pin"), ("+2,4,sX,0,9600,P", "mode"), ("+2,4,s,0,0,P", "baud"),
                           ("+2,%0rxpin%,s,0,9600,P", "sml.variables.rxpin")]:
            self.check([line, "2,0102uu@1,a,,a,0", GRID, POWER], "- -123", None, {2: part})

    def test_a_pattern_without_its_start(self):
        self.check(["+1,-3,s,32,9600,Grid", POWER.replace("7707", ""), TOTAL.replace("770701", "")],
                   "-123 4711.25", WHOLE)

    def test_a_word_for_the_key(self):
        self.check(["+1,3,r,0,9600,M", "1,=so3,512", "1,=so4,s3cret key", "1,uu@1,a,,a,0"], "-", "",
                   {4: "32 hex digits"})
        self.assertEqual((self.status["State"], "s3cret" in self.log + str(self.status)), ("idle", False))

    def test_readings_without_a_frame_give_nothing(self):
        self.assertEqual(self.read_file(section(GRID, POWER), reading("16.7.0", 5) * 9), "-")

    def test_odd_requests_keep_their_numbers(self):
        self.plays(["+1,3,r,0,9600,M,1,1,A1,,A2B,[A3],", "; note", "A4],A5", "0002,A6", "1,uu@i5:1,,,a,0",
                    "1,uu@i6:1,,,b,0"], IDLE, """
            steps:
              - expect: {log: [":2: request 1 is not", ":5: this is skipped", ":7: there is no request 6"]}
                within: 100ms
              - {at: 650ms, expect: {serial: {1: {hex: A1 A2 A4 A5}}}}
              - {serial: {3: {hex: 07}}}
              - {after: 100ms, command: Status 10, expect: {reply: '"M":{"a":7}}'}}
            """)

    def test_placeholders(self):
        self.write(DESCRIPTOR, section("+1,%0rxpin%,s,%0smlf%,%baud%,%name%,%0txpin%", POWER.replace(",W,", ",%,"),
                                       "1,77070100100700ff@%2scale%,a,%%,%%a,0"))
        printed = self.run_program('float rxpin = 4; float scale = 0.501; char name[] = "Own"; char t[99];\n'
                                   'int main() { delay(1000); tasmCmd("Status 10", t); print(t); return smlGet(9); }',
                                   "--virtual-time", "--set=sml.variables.baud=9600",
                                   f"--set=gpio.serial.4={self.write('capture', FRAME)}")
        self.assertIn('"Own":{"Power":-123,"%a":-246}', printed[0])


class ArithmeticTest(MeterTest):
    def test_scales_offsets_and_formulas(self):
        sources = ["=m 3+4*#2/#4@1", "=m 1 -3 @-1", "77070100100700ff@10-400", "77070100100700ff@0.5+45",
                   "=m 3/#0@1", "=m 3+7@1", "77070100010800ff@1"]
        self.assertEqual(self.read("s,0,9600,M", "  ".join(sources), sml(reading("16.7.0", 655))),
                         "712.75 -687.25 25.5 1400 - - -")

    def test_the_median_has_only_real_readings(self):
        powers = [100, 0, 102, 9999, 104, 105, 106]
        for count, median in enumerate([100, 100, 100, 100, 102, 104, 105], 1):
            stream = b"".join(sml(reading("16.7.0", power)) for power in powers[:count])
            self.assertEqual(self.read("s,16,9600,M", "77070100100700ff@1", stream), str(median))

    def test_a_rate_skips_a_silence(self):
        self.plays([GRID, TOTAL, "1,=d 1 30@1,,,Rate,0"],
                   "float rate = -1; void EverySecond() { if (smlGetV(2)) rate = smlGet(2); }\n" + IDLE, """
            given: {meter: {1: {1.8.0: 5 kWh, 16.7.0: 1200 W}}}
            never: {variable: {rate: 1250..}}
            steps:
              - {at: 59s, expect: {variable: {rate: -1}}}
              - {at: 62s, expect: {variable: {rate: 1190..1210}}, never: {variable: {rate: ..1}}}
              - {at: 90s, meter: {1: {state: down}}}
              - {at: 1h, meter: {1: {state: up}}}
              - {at: 2h, expect: {variable: {rate: 1190..1210}}}
            """)


class OutputTest(MeterTest):
    def test_one_object_for_each_meter(self):
        self.read_file(section(GRID, "+2,4,s,0,9600,*", "+3,5,s,0,9600,Roof", POWER, "2,=m 1@1,,,Hidden,0",
                               "3,=m 1@-1,,,Voltage#L1,1", TOTAL, "3,=m 1@1000000,,,Voltage#L2,2", "3,=m 1@1,,,*,0"),
                       FRAME)
        self.assertEqual(self.sensor_text, WHOLE + ',"Roof":{"Voltage":{"L1":123.0,"L2":0.00}}')

    def test_telemetry_and_discovery(self):
        self.plays([GRID, POWER.replace("Power,0", "Power,17"), TOTAL, "1,77070100600100ff@#,,,Id,0"],
                   "void Event(char e[]) { print(smlSetOptions(atoi(e))); }\n"
                   'int main() { tasm_smlj = 0; mqttSubscribe("x"); return 0; }', """
            steps:
              - {expect: {mqtt: {tasmota/discovery/+/sensors: {sn: {Grid: {Power: 0, Total: 0, Id: ""}}}}}}
              - {meter: {1: {16.7.0: -12.34 W}}, never: {mqtt: {tele/+/SENSOR: }}, for: 10m}
              - {command: Event 1, expect: {output: "0"}}
              - {at: 10m, command: Event 257, expect: {output: "1"}}
              - expect: {mqtt: {tele/+/SENSOR: '{"Time":"2026-01-15T12:10:00","Grid":{"Power":-12.3}}'}}
                within: 1s
                never: {mqtt: {tele/+/SENSOR: {Grid: {Total: 0}}}}
                for: 10m
            """)

    def test_no_discovery_comes_without_the_names(self):
        self.write("meter.def", section(GRID, POWER))
        self.passes("int main() { delay(1000); return 0; }", """
            packs: {sml: {descriptor: meter.def}, net: {mqtt: {host: broker}}}
            never: {mqtt: {tasmota/discovery/+/sensors: '{"sn":{"Time":"2026-01-15T12:00:00"},"ver":1}'}}
            steps: [{expect: {mqtt: {tasmota/discovery/+/sensors: {sn: {Grid: {Power: 0}}}}}, within: 1s}]
            """)

    def test_an_old_value_can_be_left_out(self):
        self.write("meter.def", section(GRID, POWER))
        self.passes(IDLE, """
            packs: {sml: {descriptor: meter.def, max_age: 1m}}
            given: {meter: {1: {16.7.0: 5 W}}}
            steps:
              - {at: 10s, meter: {1: {state: down}}}
              - {at: 1m, command: Status 10, expect: {reply: Power}}
              - {at: 80s, command: Status 10, expect: {reply: '20"}}'}}
              - {meter: {1: {state: up}}, expect: {log: meter 1 is read again}, within: 6s}
              - {command: Status 10, expect: {reply: Power}}
            """)

    def test_web_rows(self):
        self.write(DESCRIPTOR, section(GRID, "+2,4,s,0,9600,*2", POWER, "1,=h<hr/>", "1,77070100600100ff@#x,Id,,Id,0",
                                       TOTAL.replace("Zähler", "*"), "2,=m 1@1,Copy,W,Copy,1", "2,=m 2@1,None,W,n,0"))
        frame = sml(reading("16.7.0", integer(5)), reading("96.1.0", b"\x04<{>"))
        printed = self.run_main("delay(1000); neighbourRows(); smlSetOptions(0x105); neighbourRows();",
                                "--virtual-time", f"--pack-path={TEST_PACKS}", "--set=neighbour.start=true",
                                f"--set=gpio.serial.3={self.write('capture', frame)}")
        neighbours = "{s}Grid Power{m}230 W{e}"
        self.assertEqual(printed, [neighbours + "{s}Grid Load{m}5 W{e}<tr><td colspan=2><hr/>{e}"
                                   "{s}Grid Id{m}&#60;&#123;&#62; {e}{s} Copy{m}5.0 W{e}{s} None{m}- W{e}"
                                   + neighbours])
