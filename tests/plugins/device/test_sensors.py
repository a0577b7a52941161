"""Telemetry, JsonCall and sensorGet."""
import json
import random

from playing import ScenarioTest
from running import wait_until
from serving import DaemonTest

REPORTING = r"""int calls; char t[80];
void JsonCall() { sprintf(t, ",\"Tank\":{\"Level\":%d}", ++calls); responseAppend(t); }
int main() { return 0; }
"""


class TelemetryTest(ScenarioTest):
    def test_telemetry_comes_each_period(self):
        self.passes(REPORTING, """
            packs: {device: {topic: t, teleperiod: 60s}, net: {mqtt: {host: broker}}}
            given: {sensor: {BME280: {Temperature: 21.5, Name: hall}}}
            steps:
              - {at: 1s, never: {mqtt: {tele/t/+: }}, for: 58s}
              - at: 59s
                within: 2s
                expect:
                  mqtt:
                    tele/t/STATE: {Time: "2026-01-15T12:01:00", Uptime: "0T00:01:00", UptimeSec: 60, MqttCount: 1}
                    tele/t/SENSOR: {BME280: {Temperature: 21.5, Name: hall}, Tank: {Level: 2..}, TempUnit: C}
              - {after: 1s, command: TelePeriod 10, expect: {mqtt: {tele/t/SENSOR: }}}
              - {after: 1s, expect: {mqtt: {tele/t/SENSOR: }}, within: 9s}
              - {command: TelePeriod 0, never: {mqtt: {tele/t/+: }}, for: 1h}
            """)

    def test_without_a_broker_it_is_logged(self):
        self.passes(REPORTING, """steps: [{at: 5m, expect: {log: '"Tank":{"Level":1}}'}}]""")

    def test_sensor_get_sees_packs_and_other_programs(self):
        self.write("reader.tc", """float level; float room; float none; float first; float damp;
            void EverySecond() {
                level = sensorGet("Tank#Level"); room = sensorGet("BME280#Temperature"); none = sensorGet("No#Such");
                first = tasm_temp; damp = tasm_hum;
            }
            int main() { return 0; }""")
        self.passes(REPORTING, """
            program: [reader.tc, p.tc]
            given: {sensor: {BME280: {Temperature: 21.5, Humidity: 40}}}
            steps:
              - {at: 1s, expect: {variable: {level: 1, room: 21.5, none: 0, first: 21.5, damp: 40}}}
              - {sensor: {BME280: }, expect: {variable: {room: 0, first: 0}}, within: 1s}
            """)

    def test_a_json_call_that_hangs_does_not_hold_back_the_others(self):
        self.write("slow.tc", 'char t[9]; void JsonCall() { while (1) httpGet("http://a/", t); }\n'
                              'int main() { return 0; }')
        self.passes(REPORTING, """
            program: [slow.tc, p.tc]
            given: {http: {"http://a/": {body: x, delay: 4s}}}
            steps:
              - {command: Status 10, expect: {reply: '12:00:05","Tank":{"Level":2}'}}
              - {command: Status 10, expect: {reply: '12:00:05","Tank":{"Level":3}'}}
            """)


class FragmentsTest(DaemonTest):
    def sensors_for(self, rounds):
        """The SENSOR object, less its time, for each list of pieces that JsonCall appends."""
        def literal(piece):
            return '"' + "".join(f'\\x{byte:02x}" "' for byte in piece.encode("latin-1")) + '"'

        cases = "".join(f"if (n == {number}) {{ {''.join(f'responseAppend({literal(p)});' for p in pieces)} }}\n"
                        for number, pieces in enumerate(rounds))
        self.write("p.tc", f"int n; void JsonCall() {{ {cases} n++; }}\nint main() {{ return 0; }}")
        self.serve("extends: full\nslots: [{program: p.tc, autoexec: true}]\n")
        self.assertEqual(self.value(0, "n"), 0)
        sensors = [self.ask("Status 10")["StatusSNS"] for _ in rounds]
        return [{key: value for key, value in sensor.items() if key != "Time"} for sensor in sensors]

    def test_only_the_bad_piece_is_dropped_with_one_warning(self):
        good = ',"B":{"x":1}'
        rounds = [[',"A":{', '"x":', "1}", good], [',"A":{"x":nan}', good], ['"A":1', good], [',"A":"\xff"', good],
                  [good, ',"A":{"x":1'], [',"A":1}', good], [good, ","], [',"A":' + "[" * 40 + "]" * 40, good]]
        self.assertEqual(self.sensors_for(rounds), [{"A": {"x": 1}, "B": {"x": 1}}] + [{"B": {"x": 1}}] * 7)
        self.assertEqual(self.daemon_log().count("is dropped"), 1)

    def test_any_pieces_give_valid_json(self):
        generator = random.Random(1)
        words = [',"a":', ',"b":{', '"c":', "1", "}", "{", "[", "]", ",", '"', "\\", "\n", "1e999", "-", "\xc3", "true"]
        rounds = [["".join(generator.choices(words, k=generator.randint(1, 3))) for _ in range(generator.randint(1, 5))]
                  + [',"z":{"y":0}'] for _ in range(150)]
        self.assertGreater(sum("z" in sensor for sensor in self.sensors_for(rounds)), 140)


class ProbesTest(DaemonTest):
    def test_hwmon_and_iio_folders_in_their_units(self):
        files = {"hwmon/temp1_input": 21500, "hwmon/humidity1_input": 40250, "hwmon/in0_input": 3300,
                 "hwmon/in1_input": 5000, "hwmon/temp1_max": 9, "iio/in_pressure_input": 101.32,
                 "iio/in_temp_raw": 100, "iio/in_temp_offset": -20, "iio/in_temp_scale": 250}
        for name, value in files.items():
            self.write(name, f"{value}\n")
        self.serve(f"extends: full\npacks:\n  device:\n    sensor_period: 20ms\n    sensors:\n"
                   f"      {{Room: {self.folder}/hwmon, Air: {self.folder}/iio, Gone: no-such-chip}}\n")
        sensor = self.ask("Status 10")["StatusSNS"]
        self.assertEqual(json.dumps([sensor["Room"], sensor["Air"], sensor["PressureUnit"]]),
                         '[{"Temperature": 21.5, "Humidity": 40.2, "Voltage0": 3.3, "Voltage1": 5.0}, '
                         '{"Temperature": 20.0, "Pressure": 1013.2}, "hPa"]')
        (self.folder / "iio").rename(self.folder / "away")
        wait_until(lambda: "Air" not in self.ask("Status 10")["StatusSNS"], "the old value to go")
        (self.folder / "away").rename(self.folder / "iio")
        wait_until(lambda: "the sensor Air is back" in self.daemon_log(), "the sensor")
        self.assertEqual(self.daemon_log().count("cannot read the sensor Gone: no device in /sys/class/hwmon"), 1)
