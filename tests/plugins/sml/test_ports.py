"""Meters on ptys and TCP, and getting to know one."""
import json
import os
import select
import socket
import subprocess
import sys
import termios
import time
import tty
from pathlib import Path

from frames import integer, octets, p1, reading, sml
from meters import DESCRIPTOR, section
from running import MOTE, SECONDS, wait_until
from serving import DaemonTest

HERE = Path(__file__).parent
FRAME = sml(reading("96.50.1", octets(b"ABC"), unit=0), reading("1.8.0", 47112500, -1, 30), reading("16.7.0", -123),
            reading("32.7.0", integer(2301, 2), -1, 35), reading("99.1.2", 7, unit=0))
WAKING = """char reply[60]; char all[200]; int step;
void Every100ms() {
    if (step == 0) step = smlWrite(1, "2F3F210D0A");
    if (step == 1 && smlRead(1, reply)) strcat(all, reply);
    if (step == 1 && strFind(all, "/ABC5\\r\\n") == 0) step += smlWrite(1, "063035300D0A") + smlSetBaud(1, 9600);
}
void Event(char format[]) { smlWrite(-1, format); }
int main() { return 0; }
"""


def with_parity(data):
    return bytes(byte | (bin(byte).count("1") & 1) << 7 for byte in data)


class PortTest(DaemonTest):
    def plug_in(self):
        """Makes a tty at `port`, and gives its far end."""
        far, self.near = (self.enterContext(open(end, "r+b", buffering=0)) for end in os.openpty())
        tty.setraw(self.near)
        self.port = self.folder / "tty"
        self.port.unlink(missing_ok=True)
        self.port.symlink_to(os.ttyname(self.near.fileno()))
        return far

    def receive(self, far, count):
        data = b""
        while len(data) < count and select.select([far], [], [], SECONDS)[0]:
            data += far.read(count - len(data))
        return data

    def speed(self):
        return termios.tcgetattr(self.near)[5]

    def serve_meter(self, lines, port, more=""):
        self.write(DESCRIPTOR, section(*lines))
        self.serve(f"extends: full\npacks: {{sml: {{start: true}}, gpio: {{serial: {{3: '{port}'}}}}}}\n{more}")

    def await_values(self, values):
        wait_until(lambda: self.ask("Status 10")["StatusSNS"].get("M") == values, values)

    def status(self):
        return self.ask("Meters")["Meters"][0]


class LinesTest(PortTest):
    def start_server(self, place):
        server = self.enterContext(subprocess.Popen([sys.executable, "-B", HERE / "modbus_server.py", str(place)],
                                                    stderr=subprocess.DEVNULL))
        self.addCleanup(server.kill)
        return server

    def modbus_lines(self, port):
        return [f"+1,{port},M,1,1,07040010,r070300200001,07040500", "1,070404UUuuxxxxxxxx@i0:1,,,a,0",
                "1,070302UUuu@i1:1,,,b,0", "1,07xxuu@i2:1,,,c,0"]

    def test_modbus_on_a_pty(self):
        self.write("p.tc", 'void Event(char e[]) { smlWrite(1, "r070600200005"); }\nint main() { return 0; }')
        self.serve_meter(self.modbus_lines("3,m,0,9600"), f"pty://{self.folder}/tty",
                         "slots: [{program: p.tc, autoexec: true}]")
        wait_until((self.folder / "tty").exists, "the pty")
        self.start_server(self.folder / "tty")
        self.await_values({"a": 1016, "b": 1032})
        self.ask("Event write")
        self.await_values({"a": 1016, "b": 5})

    def test_modbus_over_tcp_to_a_server_that_comes_and_goes(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.serve_meter(self.modbus_lines(f"[127.0.0.1],m,0,{port}"), "/dev/null")
        for _ in range(2):
            wait_until(lambda: "Connection refused" in self.status().get("Advice", ""), "the refusal")
            good = self.status()["Good"]
            server = self.start_server(port)
            wait_until(lambda: self.status()["Good"] > good + 3, "replies")
            self.await_values({"a": 1016, "b": 1032})
            self.assertGreater(self.status()["Bad"], 0)
            server.kill()

    def test_a_descriptor_reaches_only_allowed_hosts(self):
        self.write(DESCRIPTOR, section(*self.modbus_lines("[127.0.0.1],m,0,1")))
        for packs, advice in [("net: {allow: []}", "add it to net.allow"), ("", "needs the pack net")]:
            self.serve(f"extends: slim\npacks: {{sml: {{start: true}}, {packs}}}")
            wait_until(lambda: advice in self.status().get("Advice", ""), advice)
            self.stop_daemon(self.daemon)

    def test_a_wake_up_with_its_change_of_baud_rate(self):
        far = self.plug_in()
        self.write("p.tc", WAKING)
        self.serve_meter(["+1,3,o,0,300,M,1", "1,1.8.0(@1,,,Total,1"], self.port,
                         "slots: [{program: p.tc, autoexec: true}]")
        self.assertEqual((self.receive(far, 5), self.speed()), (with_parity(b"/?!\r\n"), termios.B300))
        far.write(with_parity(b"/ABC5\r\n"))
        self.assertEqual(self.receive(far, 6), with_parity(b"\x06050\r\n"))
        wait_until(lambda: self.speed() == termios.B9600, "the faster rate")
        far.write(with_parity(b"\x021.8.0(0042.5*kWh)\r\n!\r\n\x03x"))
        self.await_values({"Total": 42.5})
        self.ask("Event 2400:8N2")
        wait_until(lambda: self.speed() == termios.B2400, "the new format")

    def test_unplugging_and_replugging(self):
        far = self.plug_in()
        self.serve_meter(["+1,3,o,0,19200,M", "1,1.8.0(@1,,,Total,0", "1,2.8.0(@1,,,Sold,0"], self.port)
        wait_until(lambda: self.speed() == termios.B19200, "the port")
        far.write(b"1.8.0(11)\r\n1.8.0(2")
        self.await_values({"Total": 11})
        self.port.unlink()
        far.close()
        wait_until(lambda: self.status()["State"] == "no port", "the loss")
        far = self.plug_in()
        wait_until(lambda: self.speed() == termios.B19200, "the port again")
        far.write(b"999)\r\n2.8.0(5)\r\n")
        self.await_values({"Total": 11, "Sold": 5})
        self.assertEqual([self.daemon_log().count(text) for text in ["is gone", "is back", "warning"]], [1, 1, 1])


class SurveyTest(PortTest):
    def scan(self, stream, status=0):
        [reply] = self.mote("do", "MeterScan", "--virtual-time", f"--set=gpio.serial.3={self.write('capture', stream)}",
                            status=status)
        return json.loads(reply)

    def sensor_from(self, stream):
        printed = self.run_main('char t[999]; delay(2000); tasmCmd("Status 10", t); print(t); print(""); '
                                'for (int i = 1; i < 4; i++) print(smlGet(i));', "--virtual-time",
                                f"--set=gpio.serial.3={self.write('capture', stream)}")
        self.assertEqual(self.log, "")
        return json.loads(printed[0])["StatusSNS"]["Grid"], [round(float(line), 2) for line in printed[1:]]

    def test_an_sml_capture_gives_a_working_descriptor(self):
        reply = self.scan(FRAME[20:] + FRAME * 2)["MeterScan"]
        self.assertEqual((reply["Protocol"], reply["File"], len(reply["Readings"])), ("SML", "/sml_meter.def", 5))
        self.assertEqual(reply["Readings"][1], {"Obis": "1-0:1.8.0*255", "Meaning": "Energy bought", "Unit": "Wh",
                                                "Value": 4711250})
        self.assertRegex(self.log, r"1-0:32.7.0\*255 +Voltage on L1 +230.1 V")
        self.assertEqual(self.sensor_from(FRAME), (
            {"Power": -123, "ImportActive": 4711.25, "Maker": "ABC", "Voltage": {"L1": 230.1}}, [-123, 4711.25, 0]))

    def test_a_p1_capture_does_too(self):
        telegram = p1("0-0:1.0.0(260115120000W)", "1-0:1.8.1(000010.500*kWh)", "1-0:1.8.2(000020.000*kWh)",
                      "1-0:2.8.1(000001.000*kWh)", "1-0:1.7.0(00.250*kW)", "1-0:2.7.0(01.000*kW)",
                      "0-1:24.2.1(260115120000W)(00012.345*m3)", "1-0:1.8.1*01(000003.000*kWh)")
        self.assertEqual(self.scan(telegram * 3)["MeterScan"]["Protocol"], "OBIS text")
        sensor, leading = self.sensor_from(telegram)
        self.assertEqual((leading, sensor["Volume"], sensor["Energy"]["Import1"]), ([-750, 30.5, 1], 12.345, 10.5))

    def test_a_descriptor_is_not_replaced(self):
        own = self.write(DESCRIPTOR, section("+1,3,s,0,9600,Own"))
        self.write("mote-data/fs/c.bin", FRAME)
        self.assertIn('"File":"/sml_meter.new.def"', self.mote("do", "MeterScan /c.bin")[0])
        self.assertEqual(own.read_text(), section("+1,3,s,0,9600,Own"))

    def test_one_scan_can_follow_another_at_once(self):
        self.write("mote-data/fs/c.bin", FRAME)
        replies = self.run_main("delay(1000);", "--virtual-time", input="MeterScan /c.bin\n" * 2)
        self.assertEqual([json.loads(reply)["MeterScan"]["File"] for reply in replies], ["/sml_meter.def"] * 2)

    def test_failures_are_explained(self):
        for stream, reason in [(b"", "no byte has come"), (bytes(range(256)), "neither SML nor OBIS text"),
                               (FRAME[:-9] * 3, "all are damaged")]:
            self.assertIn(reason, self.scan(stream, 1)["Reason"])
        self.assertIn("/dev/none", self.mote("do", "MeterScan", "--set=gpio.serial.3=/dev/none", status=1)[0])
        self.assertIn("'fast' is no pin", self.mote("do", "MeterScan fast", status=1)[0])

    def test_it_finds_a_meter_that_must_be_asked_at_300_baud(self):
        far = self.plug_in()
        scan = self.start("do", "MeterScan 1s", "--manifest=smart-meter", f"--set=gpio.serial.3={self.port}")
        while self.receive(far, 5) == with_parity(b"/?!\r\n") and self.speed() != termios.B300:
            far.write(b"\xfe\0")
        far.write(with_parity(b"/ABC5\r\n\x021.8.0(0042.5*kWh)\r\n2.8.0(1*kWh)\r\n!\r\n" * 2))
        reply, log = scan.communicate(timeout=SECONDS)
        self.assertEqual((json.loads(reply)["MeterScan"]["Baud"], "broker" in log), (300, False))
        self.assertRegex((self.folder / DESCRIPTOR).read_text(), r"\+1,3,o,0,300,Grid,3,\d+,2f3f210d0a\n")

    def test_a_recording_beside_the_running_meter(self):
        far = self.plug_in()
        self.serve_meter(["+1,3,s,0,19200,M", "1,77070100100700ff@1,,,Power,0"], self.port)
        wait_until(lambda: self.speed() == termios.B19200, "the port")
        recording = self.start("ctl", "MeterRecord 1s /report.bin")
        while recording.poll() is None:
            far.write(FRAME)
            time.sleep(0.1)
        self.assertIn(FRAME * 2, (self.data / "fs/report.bin").read_bytes())
        self.await_values({"Power": -123})
        self.assertIn("exists", self.refusal("MeterRecord /report.bin"))

    def test_the_script_for_a_folder_of_captures(self):
        self.write("a.bin", FRAME)
        self.write("unlisted.bin", FRAME)
        for value, verdict in ("-123", "2 passed, 0 failed"), ("123", "1 passed, 1 failed"):
            self.write("expected.tsv", f"capture\tobis\tvalue\na.bin\t1-0:16.7.0*255\t{value}\n")
            self.assertIn(verdict, subprocess.run([sys.executable, HERE / "captures.py", MOTE, self.folder],
                                                  capture_output=True, text=True).stdout)
