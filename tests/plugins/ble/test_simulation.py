"""The builtins against the simulated radio, and the words of scenarios."""
import json
import socket
import struct

from playing import ScenarioTest
from programs import CLASSIC, RX, SERVER, TRANSACTIONS, TX
from running import SECONDS

PULSE = "A4:C1:38:00:00:01"
MAC = "int mac[6] = {0xA4, 0xC1, 0x38, 0, 0, 1};"
SERVICES = {"180d": {"2a37": "N", "2a38": "R", "2a39": "W"}, "ffe0": {"ffe1": "wI"}}


def bus_message(kind, fields, body=b""):
    """A D-Bus call (1) or reply (2)."""
    head = struct.pack("<cBBBIII", b"l", kind, 0, 1, len(body), 1, len(fields))
    return head + fields + bytes(-len(fields) % 8) + body


class RadioTest(ScenarioTest):
    def among(self, source, *steps, peers=None, **keys):
        scenario = {"given": {"ble": peers or {PULSE: {"name": "Pulse", "services": SERVICES}}}, "steps": steps}
        self.passes(source, json.dumps({**scenario, **keys}))

    def prints(self, body, lines, **keys):
        """The words that it prints, within two minutes."""
        last = {"expect": {"output": "<\n" + "".join(f"{word}\n" for word in lines.split()) + ">"}, "within": "2m"}
        self.among(f'{MAC} char text[99]; int finish() {{ while (!bleDone()) delay(5); return bleDone(); }}'
                   f'int main() {{ printStr("<"); {body} printStr(">"); return 0; }}', last, **keys)


class ScanTest(RadioTest):
    def test_each_field_of_each_advertisement_arrives_repeats_included(self):
        peers = {PULSE: {"name": "Pulse", "manufacturer": "D0 06 00 FF", "rssi": -71, "type": 1, "interval": "400ms"},
                 "00:00:00:00:00:02": {"data": "02 01 06 03 08 41 42 09 FF 01", "interval": "9s"}}
        self.prints("""bleScan(1000); delay(3000);
            while (bleNext()) {
                int got[8];
                bleMac(got);
                sprintf(text, "%02x%02x,%d,%d,", got[0], got[5], bleAddrType(), bleRssi());
                char name[9]; bleName(name); text += name;
                int count = bleMfg(got);
                for (int i = 0; i < count; i++) sprintfAppend(text, ",%02x", got[i]);
                printStr(text);
            }""", "0002,0,-60,AB" + " a401,1,-71,Pulse,d0,06,00,ff" * 3, peers=peers)

    def test_a_scan_ends_when_told_and_the_next_starts_empty(self):
        count = "{ int n = 0; while (bleNext()) n++; print(n); }"
        self.prints(f"print(bleScan(0)); delay(2500); print(bleScanStop()); delay(5000); {count}"
                    f"bleScan(10); bleScan(0); delay(2500); bleScan(0); delay(1000); {count}", "1 1 3 1")

    def test_a_full_queue_drops_the_oldest_and_counts_them(self):
        self.among("int rssi; void EverySecond() { if (tasm_uptime > 9 && !rssi && bleNext()) rssi = bleRssi(); }"
                   "int main() { bleScan(7500); return 0; }",
                   {"expect": {"log": "advertisements are dropped"}, "within": "4s"},
                   {"at": "4500ms", "ble": {PULSE: {"rssi": -40}}},
                   {"at": "12s", "command": "Ble",
                    "expect": {"reply": {"Ble": {"Received": 8, "Dropped": 5}}, "variable": {"rssi": -40}}},
                   packs={"ble": {"queue": 3}}, peers={PULSE: {"interval": "1s"}})


class ClientTest(RadioTest):
    def test_a_device_is_found_written_to_and_heard(self):
        self.among(TRANSACTIONS, {"expect": {"ble": {PULSE: {"written": {"2a39": "go"}}}}, "within": "1s"},
                   {"after": "1s", "expect": {"ble": {PULSE: {"link": "up"}}}},
                   {"ble": {PULSE: {"notify": {"2a37": ["first", "second"]}, "link": "down"}}},
                   {"after": "1s", "expect": {"variable": {"written": 1, "notified": 5, "frame": "first"}}})

    def test_each_failure_has_its_code_and_a_reason(self):
        for start, code, reason in [
                ("bleTarget(mac, 0, 0x1234); bleReadStart(0x2A37)", -5, "no service 0x1234, but 0x180d, 0xffe0"),
                ("bleReadStart(0x2A00)", -7, "no characteristic 0x2a00"),
                ("bleReadStart(0x2A38)", -2, "does not notify"),
                ('bleWriteStart(0x2A00, "a", 1)', -6, "but 0x2a37, 0x2a38, 0x2a39"),
                ('bleWriteStart(0x2A38, "a", 1)', -4, "cannot be written"), ("bleReadStart(0x2A37)", -8, "ble.timeout"),
                ("mac[5] = 9; bleTarget(mac, 0, 0x180D); bleReadStart(0x2A37)", -11, "00:09: no answer")]:
            with self.subTest(start):
                self.among(f"{MAC} int done; void Every50ms() {{ done = bleDone(); }}"
                           f"int main() {{ bleTarget(mac, 0, 0x180D); {start}; return 0; }}",
                           {"expect": {"variable": {"done": code}, "log": reason}, "within": "31s"},
                           {"expect": {"ble": {PULSE: {"link": "down"}}}})

    def test_a_device_that_vanishes_at_any_moment_ends_the_transaction(self):
        for call, moment, code in ("bleReadStart(0x2A37)", 20, -11), ("bleReadStart(0x2A37)", 55, -12), \
                ("bleReadStart(0x2A37)", 500, -8), ('bleWriteStart(0x2A39, "a", 1)', 55, -10):
            self.among(
                f"{MAC} int done; void Every50ms() {{ done = bleDone(); }}"
                f"int main() {{ bleTarget(mac, 0, 0x180D); {call}; return 0; }}",
                {"at": f"{moment}ms", "ble": {PULSE: {"state": "down"}}, "expect": {"variable": {"done": code}},
                 "within": "60ms"})

    def test_a_reading_counts_though_its_device_hangs_up_before_it_confirms(self):
        self.among(f"{MAC} char reading[9]; void Every50ms() {{ if (bleDone() > 0) bleResult(reading); }}"
                   "int main() { bleTarget(mac, 0, 0x180D); bleReadStart(0x2A37); return 0; }",
                   {"at": "55ms", "ble": {PULSE: {"link": "down"}}, "expect": {"variable": {"reading": "72kg"}},
                    "within": "1s"}, peers={PULSE: {"services": SERVICES, "values": {"2a37": "72kg"}}})

    def test_wrong_arguments_and_a_second_transaction_are_refused(self):
        self.prints("""print(bleReadStart(1)); char few[2]; print(bleTarget(few, 0, 1));
            print(bleTarget(mac, 0, 65536));
            bleTarget(mac, 0, 0x180D); print(bleWriteStart(0x2A39, few, 3)); print(bleWriteStart(0x2A39, few, -1));
            print(bleWriteStart(0x2A39, few, 2)); print(bleReadStart(0x2A37)); print(finish()); print(bleResult(few));
            print(bleSppConnect()); print(bleSppTarget(mac, 0, "ffe")); print(bleSppSub("ffe1"));
            print(bleSppWrite("ffe1", few, 1)); print(bleSppWrite("xyzw", few, 1)); print(bleSppRead(few, -1));""",
                    "-2 0 0 -2 -2 1 -1 1 0 0 0 0 0 0 0")

    def test_a_lasting_connection_carries_a_stream_and_can_be_opened_again(self):
        long = "0123456789" * 5
        self.among(f"""{MAC} char bytes[8]; int opened;
            void TaskLoop() {{
                if (!bleSppState() && bleSppConnect())
                    opened += bleSppSub("0xFFE1") && bleSppWrite("ffe1", "{long}", 50);
                while (bleSppAvailable()) bleSppWrite("ffe1", bytes, bleSppRead(bytes, 99));
                if (bytes[0] == '.') {{ bleSppClose(); delay(9000); }}
                delay(10);
            }}
            int main() {{ bleSppTarget(mac, 0, "0000ffe0-0000-1000-8000-00805F9B34FB"); return 0; }}""",
                   {"expect": {"ble": {PULSE: {"written": {"ffe1": long}}}}, "within": "1s"},
                   {"ble": {PULSE: {"notify": {"ffe1": ["abc", "defghijklm"]}}}, "within": "1s",
                    "expect": {"ble": {PULSE: {"written": {"ffe1": "abcdefghijklm"}}}}},
                   {"ble": {PULSE: {"link": "down"}}, "expect": {"variable": {"opened": 2}}, "within": "1s"},
                   {"ble": {PULSE: {"notify": {"ffe1": "."}}}, "expect": {"ble": {PULSE: {"link": "down"}}},
                    "within": "1s"})

    def test_a_dump_lists_services_or_the_reason(self):
        self.among(f"{MAC} int main() {{ char out[200]; print(bleGattDump(mac, 0, out)); printStr(out);"
                   "mac[0] = 0; bleGattDump(mac, 0, out); printStr(out); return 0; }",
                   {"within": "31s", "expect": {"output": [
                       "83\nSVC 0x180d\n  CHR 0x2a37 N\n  CHR 0x2a38 R\n  CHR 0x2a39 W\nSVC 0xffe0\n  CHR 0xffe1 wI\n",
                       "cannot connect to 00:C1:38:00:00:01"]}})

    def test_stopping_a_slot_ends_its_scan_and_its_links(self):
        self.among(f'{MAC} int main() {{ bleScan(0); bleSppTarget(mac, 0, "180d"); bleSppConnect(); delay(9999); '
                   'return 0; }',
                   {"at": "1s", "command": "Ble",
                    "expect": {"ble": {PULSE: {"link": "up"}}, "reply": '"Scanning":true'}},
                   {"command": "TinyCStop 0", "expect": {"ble": {PULSE: {"link": "down"}}}, "within": "1s"},
                   {"command": "Ble", "expect": {"reply": '"Scanning":false'}})


class ServerTest(RadioTest):
    def test_a_central_reads_writes_and_is_notified(self):
        self.among(SERVER, {"at": "1s", "expect": {"central": {"sees": "Shouter"}, "variable": {"connected": 0}}},
                   {"central": "up", "expect": {"central": {"reads": {TX: "ready"}}}},
                   {"central": {RX: ["a", "b" * 512, "c"]}, "within": "200ms",
                    "expect": {"central": {"notified": {TX: "A" + "B" * 512 + "C"}}, "variable": {"connected": 1}}},
                   {"central": {RX: "q"}, "expect": {"central": {"sees": "", "reads": {TX: "Q"}}}, "within": "1s"},
                   {"central": "down", "expect": {"variable": {"connected": 0}}, "within": "1s"})

    def test_the_server_goes_with_its_program_and_may_come_back_otherwise(self):
        self.among("""persist int runs;
            int main() {
                bleServer(++runs == 1 ? "One" : "Two"); bleService("180a");
                bleCharSet(bleChar(runs == 1 ? "2a00" : "2a01", BLE_READ), "x", 1);
                bleServerStart();
                return 0;
            }""", {"at": "1s", "central": "up", "expect": {"central": {"sees": "One", "reads": {"2a00": "x"}}}},
                   {"command": "TinyCStop 0", "expect": {"central": {"sees": "", "link": "down"}}, "within": "1s"},
                   {"command": "TinyCRun 0", "expect": {"central": {"sees": "Two"}}, "within": "1s"},
                   {"central": "up", "expect": {"central": {"reads": {"2a01": "x"}}}})

    def test_bad_uuids_and_handles_give_error_values(self):
        self.assertEqual(" ".join(self.run_main("""char big[513];
            print(bleChar("2a00", 1)); print(bleServerStart()); bleServer("a"); print(bleServerStart());
            print(bleService("18")); print(bleChar("2a0g", 1)); print(bleChar("2a00", 8)); print(bleChar("2a00", 1));
            print(bleCharSet(1, big, 1)); print(bleNotify(-1, big, 1)); print(bleCharSet(0, big, 513));
            print(bleCharWritten(7)); print(bleCharRead(7, big)); print(bleCharRead(0, big));""")),
                         "-1 0 0 0 -1 -1 0 0 0 0 0 0 0")
        self.assert_logged("call bleServer first", "call bleService first", "'18' is no UUID", "1 is no handle",
                           "at most 512")


class ClassicTest(RadioTest):
    PEERS = {PULSE: {"name": "Inverter", "channel": 3}, "00:00:00:00:00:02": {"name": "Beacon"}}

    def test_a_device_is_found_and_talked_to(self):
        for channel in 0, 3:
            self.among(CLASSIC % (PULSE.lower(), channel),
                       {"at": "4s", "expect": {"variable": {"state": 3, "found": 1, "list": f"{PULSE} Inverter\n"}}},
                       {"ble": {PULSE: {"send": "x" * 70 + "y"}}, "within": "1s",
                        "expect": {"ble": {PULSE: {"received": "x" * 70 + "y"}}}},
                       {"ble": {PULSE: {"link": "down"}}, "expect": {"variable": {"state": 1}, "log": "is lost"},
                        "within": "1s"}, peers=self.PEERS)

    def test_the_states_and_the_mistakes(self):
        state = "print(sppState());"
        self.prints(f"""{state} print(sppWrite(text, 1)); print(sppConnect("A4:C1", 1));
            print(sppConnect("{PULSE}", 31));
            sppConnect("{PULSE}", 4); {state} delay(99); {state} sppConnect("{PULSE}", 3); delay(99); {state}
            print(sppWrite(text, 100)); sppClose(); {state} sppDeinit(); {state}
            print(sppScan(text, 20, 1)); print(strlen(text));""", "0 -1 -2 -3 2 1 3 -1 1 0 1 0", peers=self.PEERS)


class WordTest(RadioTest):
    def test_what_does_not_hold_fails(self):
        self.check_steps([("{at: 1s, expect: {central: {sees: Other}}}", 'it sees "Shouter"'),
                          ("{at: 1s, expect: {central: {link: up}}}", "the link is down"),
                          (f"{{at: 1s, central: up, expect: {{central: {{reads: {{{RX}: a}}}}}}}}",
                           "not there to be read"),
                          (f"{{at: 1s, central: up, expect: {{central: {{notified: {{{TX}: a}}}}}}}}",
                           "has had nothing"),
                          (f"{{at: 1s, central: {{{RX}: a}}, expect: {{log: x}}}}", "connected to no server"),
                          (f'{{at: 1s, expect: {{ble: {{"{PULSE}": {{received: a}}}}}}}}', "has received nothing")],
                         SERVER)

    def test_mistakes_are_found_before_anything_runs(self):
        for peer, message in [("nonsense: {name: a}", "is no address"), (f'"{PULSE}": {{nam: a}}', "unknown key 'nam'"),
                              (f'"{PULSE}": {{services: {{18: {{2a37: N}}}}}}', "'18' is no UUID"),
                              (f'"{PULSE}": {{services: {{180d: {{2a37: X}}}}}}', "the properties are"),
                              (f'"{PULSE}": {{rssi: 99}}', "-127 to 20"),
                              (f'"{PULSE}": {{link: up}}', "only a program")]:
            self.assertIn(message, self.play(f"steps: [{{ble: {{{peer}}}, expect: {{log: x}}}}]", SERVER, status=78))

    def test_a_bus_that_does_not_answer_is_given_up(self):
        listener = self.enterContext(socket.create_server(str(self.folder / "bus"), family=socket.AF_UNIX))
        listener.settimeout(SECONDS)
        self.environment.update(DBUS_SYSTEM_BUS_ADDRESS=f"unix:path={self.folder}/bus", SYSTEMD_BUS_TIMEOUT="100ms")
        self.write("p.tc", "void EverySecond() {} int main() { bleScan(0); return 0; }")
        process = self.start("run", "p.tc", "--set=ble.backend=linux", f"--for={SECONDS // 2}s")
        bus = self.enterContext(listener.accept()[0])
        bus.sendall(b"DATA\r\nOK " + b"1" * 32 + b"\r\nAGREE_UNIX_FD\r\n")
        self.assertIn("cannot use the adapter hci0", process.stderr.readline())

    def test_a_bus_that_has_stopped_reading_does_not_hold_up_the_end(self):
        listener = self.enterContext(socket.create_server(str(self.folder / "bus"), family=socket.AF_UNIX))
        listener.settimeout(SECONDS)
        self.environment["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={self.folder}/bus"
        self.write("p.tc", "void EverySecond() {} int main() { bleScan(0); return 0; }")
        process = self.start("run", "p.tc", "--set=ble.backend=linux")
        bus = self.enterContext(listener.accept()[0])
        bus.settimeout(SECONDS)
        bus.sendall(b"DATA\r\nOK " + b"1" * 32 + b"\r\nAGREE_UNIX_FD\r\n")
        heard = b""
        while b"Hello" not in heard:
            heard += bus.recv(4096)
        welcome = bus_message(2, b"\5\1u\0\1\0\0\0\x08\1g\0\1s\0", b"\4\0\0\0:1.1\0")
        call = bus_message(1, b"\1\1o\0\1\0\0\0/\0\0\0\0\0\0\0\3\1s\0\1\0\0\0M\0")
        # The refusals of these are more than the socket holds.
        bus.sendall(welcome + call * 50_000)
        process.terminate()
        self.assertEqual(process.wait(SECONDS // 3), 0)

    def test_without_a_bus_the_remedy_is_named_and_nothing_is_simulated(self):
        self.environment["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={self.folder}/absent"
        self.assertEqual(self.run_main(f"{MAC} bleTarget(mac, 0, 1); bleReadStart(1); delay(50); print(bleDone());",
                                       "--set=ble.backend=linux"), ["-11"])
        self.assert_logged("cannot use the adapter hci0", "install and start dbus and bluez")
        self.run_main("bleScan(0);", "--set=ble.backend=linux", "--set=ble.adapter=../0", status=78)
        self.assert_logged("a name such as hci0")
