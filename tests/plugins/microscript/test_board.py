"""Inputs and outputs, as the manifest maps them; the display; and saved values."""
from running import wait_until
from scripts import ScriptTest

DRIVE = ">M 1\n+1,3,m,0,9600,Drive,1,10,01040000\n1,010404UUuu@i0:10,Speed,Hz,Speed,1\n#\n"


class BoardTest(ScriptTest):
    def test_pins(self):
        self.passes("""
            every(100) {
              for (i = 1; i <= 2; i = i + 1) { out(i) = in(i); }
              half = ain(1) / 2; actuator(1) = scale(ain(1), 0, 4095, 0, 100); rgb_led(in(1) ? 5 : 2);
            }""", """
            packs:
              microscript:
                in: {1: 4, 2: 5-low}
                out: {1: 17, 2: 18-low}
                ain: {1: 34}
                actuator: {1: 19}
                rgb_led: {1: 21, 2: 22, 3: 23}
            steps:
              - {at: 1ms, expect: {pin: {17: low, 18: high}}}
              - {at: 150ms, expect: {pin: {17: low, 18: high, 21: low, 22: high, 23: low}}}
              - {pin: {4: high, 5: low}, analog: {34: 2047}}
              - {at: 250ms, expect: {pin: {17: high, 18: low, 21: high, 22: low, 23: high}, pwm: {19: 510..512},
                                     variable: {half: 1023}}}""")

    def test_a_fault_switches_the_outputs_off(self):
        self.passes("int_array a[1]; out(1) = 1; after(100) { a[1] = 0; }", """
            packs: {microscript: {out: {1: 17}}}
            steps:
              - {at: 50ms, expect: {pin: {17: high}}}
              - {expect: {fault: index, pin: {17: low}}, within: 100ms}""")

    def test_sensors(self):
        self.passes("""
            every(100) { logn(temp(), " ", hum(), " ", sensor(1), " ", ain(2), " ", in(3), " ", sensor(9)); }
            after(150) { ioreport(); }""", """
            packs:
              device: {topic: plc}
              microscript: {hum: Cellar#Humidity, sensor: {1: Tank#Level, 2: Tank#Full}, ain: {2: Tank#Level},
                            in: {3: Tank#Full}}
            given:
              sensor: {Hall: {Temperature: 21.5, Humidity: 40}, Cellar: {Humidity: 80}, Tank: {Level: 2.25, Full: 7}}
            steps:
              - {at: 110ms, expect: {output: 21.5 80 2.25 2.25 1 0}}
              - {sensor: {Tank: {Level: 3, Full: 8}}, within: 50ms,
                 expect: {mqtt: {plc/ioreport: {in3: 1, ain2: 3, sensor1: 3, sensor2: 8, sensor9: 0}}}}""")

    def test_modbus(self):
        self.write("meter.def", DRIVE)
        self.passes("every(100) { speed = sensor(1); }", """
            packs: {sml: {start: true}, microscript: {sensor: {1: Drive#Speed}}}
            files: {/sml_meter.def: {file: meter.def}}
            given: {meter: {1: {0: 425, 1: 0}}}
            steps: [{at: 5s, expect: {variable: {speed: 42.5}}}]""")
        self.passes("""
            after(5050) { actuator(1) = 299.6; }
            after(7050) { actuator(1) = 300; out(1) = 1; }""", """
            packs:
              sml: {start: true}
              microscript: {actuator: {1: "modbus:1:1:0x10"}, out: {1: "modbus:1:1:2"}}
            files: {/sml_meter.def: {file: meter.def}}
            steps:
              - {at: 5s, expect: {serial: {1: {hex: 01 06 00 10 01 2C 88 42}}}, within: 1900ms}
              - {never: {serial: {1: {hex: 01 06 00 10 01 2C}}}, for: 3s}
              - {expect: {serial: {1: {hex: 01 05 00 02 FF 00 2D FA}}}, within: 4s}""")

    def test_a_fault_switches_a_coil_off(self):
        self.write("meter.def", DRIVE)
        self.passes("int_array a[1]; out(1) = 1; after(5000) { a[1] = 0; }", """
            packs: {sml: {start: true}, microscript: {out: {1: "modbus:1:1:2"}}}
            files: {/sml_meter.def: {file: meter.def}}
            steps:
              - {expect: {serial: {1: {hex: 01 05 00 02 FF 00}}}, within: 2s}
              - {expect: {fault: index, serial: {1: {hex: 01 05 00 02 00 00}}}, within: 8s}""")

    def test_a_write_without_a_meter_is_reported(self):
        self.mote("run", self.write("p.ems", "out(1) = 1; after(10) { }"), "--set", "microscript.out.1=modbus:1:1:2")
        self.assert_logged("out(1) was not sent")

    def test_wrong_mappings_are_refused(self):
        for setting, message in [("in.0=4", "needs a number from 1 to 1024"), ("rgb_led.4=4", "from 1 to 3"),
                                 ("in.1=four", "must be a pin such as 17 or 17-low, or a path"),
                                 ("ain.1=34-low", "must be a pin such as 17, or a path"),
                                 ("out.1=Tank#Level", "or modbus:METER:UNIT:ADDRESS"),
                                 ("out.1=modbus:1:1", "or modbus:METER:UNIT:ADDRESS"),
                                 ("out.1=9999", "a pin that cannot be had"), ("telegram.token=1", "telegram.chat")]:
            with self.subTest(setting):
                self.mote("run", self.write("p.ems", ""), "--set", f"microscript.{setting}", status=78)
                self.assert_logged(message)

    def test_a_number_outside_the_banks_is_a_warning(self):
        self.assertEqual(self.mote("run", self.write("p.ems", "out(0) = 1; logn(out(0), in(-1));")), ["00"])
        self.assert_logged("p.ems:1", "there is no input or output 0")

    def test_the_display(self):
        self.passes("""
            lcd(7, 0); lcd(1, 1, "[z]", "H"); lcd(6, 2, 1, "HH");
            after(1000) { lcd(6, 2, ""); }
            after(2000) { lcd(7, 0); }""", """
            steps:
              - {at: 500ms, expect: {pixel: {"23,6": FF0000, "9,18": 00FFFF, "16,18": 00FFFF}}}
              - {at: 1500ms, expect: {pixel: {"23,6": FF0000, "9,18": "000000", "16,18": "000000"}}}
              - {at: 2500ms, expect: {pixel: {"23,6": "000000"}}}""")

    def test_a_saved_value_survives_a_kill_and_an_edit(self):
        script = self.write("p.ems", 'load(n, 0); n = n + 41.5; save(n); n = 0; logn("saved"); every(1000) { }')
        process = self.start("run", script)
        wait_until(process.stdout.readline, "the save")
        process.kill()
        process.wait()
        self.assertEqual(self.mote("run", self.write("p.ems", 'load(m, 1); load(n, 0); logn(m, " ", n);')), ["1 42"])
