"""The Linux back end against bluetoothd, on virtual controllers. mote has hci0, and its peers have hci1."""
import asyncio
import json
import os
import re
import signal
import socket
import subprocess
import time
import unittest
from pathlib import Path

from bleak import BleakClient, BleakScanner
from dbus_fast import Message, MessageType, Variant
from peers import ServiceInterface, call, connect_bus, objects_of, offer_pulse, set_property
from programs import CLASSIC, RX, SERVER, TRANSACTIONS, TX, UART
from running import MOTE, SECONDS
from serving import DaemonTest

LAB = "bluez"
# Unlike a real one, a virtual controller hangs if it connects in the instant in which its peer restarts advertising.
BOOTS = 2
RECORD = """<record>
  <attribute id="0x0001"><sequence><uuid value="0x1101"/></sequence></attribute>
  <attribute id="0x0004"><sequence>
    <sequence><uuid value="0x0100"/></sequence><sequence><uuid value="0x0003"/><uint8 value="7"/></sequence>
  </sequence></attribute>
</record>"""
PEER = "int mac[6] = {0, 0xAA, 1, 1, 0, 1};"


async def until(holds, what):
    deadline = time.monotonic() + SECONDS
    while not (result := await found if asyncio.iscoroutine(found := holds()) else found):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        await asyncio.sleep(0.05)
    return result


class BluezTest(DaemonTest, unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self):
        asyncio.get_running_loop().set_debug(False)
        self.bus = await connect_bus()
        self.addCleanup(self.bus.disconnect)
        for path, interfaces in (await objects_of(self.bus)).items():
            if "org.bluez.Device1" in interfaces:
                await call(self.bus, path.rpartition("/")[0], "Adapter1", "RemoveDevice", "o", path)

    async def devices(self, adapter):
        return [interfaces["org.bluez.Device1"] for path, interfaces in (await objects_of(self.bus)).items()
                if "org.bluez.Device1" in interfaces and adapter in path]

    async def is_quiet(self):
        return not any(device["Connected"].value for device in await self.devices("hci0"))

    async def adapter(self, interface, name, adapter="hci0"):
        interfaces = (await objects_of(self.bus)).get(f"/org/bluez/{adapter}", {})
        return interfaces[f"org.bluez.{interface}"][name].value if f"org.bluez.{interface}" in interfaces else None

    def launch(self, source, **settings):
        self.write("p.tc", source)
        self.serve(json.dumps({"extends": "full", "packs": {"ble": {"backend": "linux", **settings}},
                               "slots": [{"program": "p.tc", "autoexec": True}]}))

    def peek(self, name):
        return self.ask(f"TinyC ?0 {name}")["TinyC"][0]

    async def expect(self, name, value):
        try:
            await until(lambda: self.peek(name) == value, f"{name} to be {value}")
        except AssertionError as failure:
            self.fail(f"{failure}, but it is {self.peek(name)}:\n{self.daemon_log()}{self.ask('Ble')}")

    async def find_server(self):
        return await until(lambda: BleakScanner.find_device_by_filter(
            lambda _, heard: UART in heard.service_uuids and heard.local_name == "Shouter", 5, adapter="hci1"), "mote")

    async def test_a_program_without_privileges_finds_a_device_writes_and_is_notified(self):
        rate, control = await offer_pulse(self.bus)
        self.binary = self.write("unprivileged", f'#!/bin/sh\nexec setpriv --bounding-set -all {MOTE} "$@"\n')
        self.binary.chmod(0o755)
        self.launch(TRANSACTIONS)
        await self.expect("written", 1)
        await until(lambda: rate.is_subscribed or self.assertEqual(self.peek("notified"), 0, self.daemon_log()),
                    "the subscription")
        self.assertEqual(control.writes, [b"go"])
        rate.notify(b"beat")
        await self.expect("frame", "beat")
        self.assertEqual([self.peek(name) for name in ("written", "notified", "made", "rssi", "type")],
                         [1, 4, "ABCD", -127, 0])
        await until(self.is_quiet, "mote to hang up")

    async def test_a_lasting_connection_to_a_device_that_was_never_scanned_for_and_then_vanishes(self):
        rate, control = await offer_pulse(self.bus)
        self.launch(PEER + """char list[600]; char bytes[1200]; int count; int state; int done; int sent;
            void Every100ms() { state = bleSppState(); count += bleSppRead(bytes, 1200); done = bleDone(); }
            int main() {
                for (int i = 0; i < 1200; i++) bytes[i] = 'a' + i % 26;
                bleSppTarget(mac, 0, "180d");
                sent = bleSppConnect() && bleSppSub("2a37") && bleGattDump(mac, 0, list)
                    && bleSppWrite("2a39", bytes, 1200);
                return 0;
            }
            void EverySecond() { if (count == 60) { bleTarget(mac, 0, 0x180D); bleReadStart(0x2A37); count++; } }""")
        await self.expect("sent", 1)
        self.assertEqual(b"".join(control.writes), bytes(97 + i % 26 for i in range(1200)))
        self.assertRegex(self.peek("list"), "SVC 0x180d\n(  CHR 0x2a3(7 N|9 W)\n){2}")
        for _ in range(20):
            rate.notify(b"abc")
        await self.expect("count", 61)
        await asyncio.sleep(1)
        await set_property(self.bus, "hci1", "Powered", False)
        self.addAsyncCleanup(set_property, self.bus, "hci1", "Powered", True)
        await self.expect("state", 0)
        await self.expect("done", -8)

    async def test_bleak_reads_writes_and_is_notified_until_the_slot_stops(self):
        self.launch(SERVER)
        async with BleakClient(await self.find_server(), timeout=SECONDS) as client:
            self.assertEqual(await client.read_gatt_char(TX), b"ready")
            await self.expect("connected", 1)
            notes = asyncio.Queue()
            await client.start_notify(TX, lambda _, value: notes.put_nowait(value))
            for value, response in (b"hello", True), (b"again", False), (b"x" * 500, True):
                await client.write_gatt_char(RX, value, response)
                self.assertEqual(await asyncio.wait_for(notes.get(), SECONDS), value.upper())
            self.assertEqual(await client.read_gatt_char(TX), b"X" * 500)
            self.ask("TinyCStop 0")
            await until(lambda: not client.is_connected, "mote to hang up")
        self.assertEqual(await self.adapter("LEAdvertisingManager1", "ActiveInstances"), 0)
        self.assertNotIn(UART, await self.adapter("Adapter1", "UUIDs"))

    async def test_long_values_pass_in_pieces(self):
        # gatttool keeps the least MTU, of 23 bytes.
        self.launch(SERVER)
        address = (await self.find_server()).address

        def gatttool(*options):
            return subprocess.check_output(["gatttool", "-i", "hci1", "-b", address, *options], text=True,
                                           timeout=SECONDS)

        handles = {uuid: handle for handle,
                   uuid in re.findall(r"value handle = (\w+), uuid = (.*)", gatttool("--characteristics"))}
        gatttool("--char-write-req", "-a", handles[RX], "-n", "61" * 499 + "62")
        await self.expect("bytes", "A" * 499 + "B")
        self.assertEqual(bytes.fromhex(gatttool("--char-read", "-a", handles[TX]).partition(":")[2]), b"A" * 499 + b"B")

    async def test_scanning_and_advertising_resume_after_the_adapter_and_the_daemon_were_away(self):
        self.launch(SERVER.replace("bleServerStart();", "bleServerStart(); bleScan(0);"))

        async def is_at_work():
            return (await self.adapter("Adapter1", "Discovering") and UART in await self.adapter("Adapter1", "UUIDs")
                    and await self.adapter("LEAdvertisingManager1", "ActiveInstances") == 1)

        await until(is_at_work, "the start")
        await set_property(self.bus, "hci0", "Powered", False)
        self.expect_log("hci0: it is switched off; run `bluetoothctl power on`")
        self.do("TinyCRun 0")
        await set_property(self.bus, "hci0", "Powered", True)
        await until(is_at_work, "the adapter's return")
        os.kill(next(int(name.parent.name) for name in Path("/proc").glob("[0-9]*/comm")
                     if name.read_text() == "bluetoothd\n"), signal.SIGTERM)
        self.expect_log("bluetoothd is not running; install bluez")
        os.system("chrt --fifo 1 /usr/libexec/bluetooth/bluetoothd --nodetach >/dev/null 2>&1 &")
        self.expect_log("the adapter hci0 is ready", 2)
        await until(is_at_work, "the daemon's return")
        await self.find_server()
        self.ask("TinyCStop 0")
        await until(self.is_idle, "the scan's end")

    async def is_idle(self):
        return not await self.adapter("Adapter1", "Discovering")

    async def test_the_controllers_own_reports_are_read_with_their_repeats(self):
        await offer_pulse(self.bus)
        self.launch("""int count; char name[32]; char made[32];
            void Every100ms() { while (bleNext()) { bleName(name); bleMfg(made); count++; } }
            int main() { bleScan(0); return 0; }""")
        await self.expect("name", "Pulse")
        self.assertEqual(self.peek("made"), "ABCD")
        before = self.peek("count")
        # A virtual controller advertises once each time that it is switched on.
        for state in "00", "01", "00", "01":
            subprocess.run(["hcitool", "-i", "hci1", "cmd", "0x08", "0x000A", state], check=True, capture_output=True)
        await until(lambda: self.peek("count") >= before + 2, "repeats")

    async def test_another_program_cannot_speak_for_the_bus(self):
        async def ask_bus(member, *name):
            request = Message(the_bus, path, the_bus, member, signature="s" * len(name), body=[*name])
            return (await self.bus.call(request)).body[0]

        the_bus, path = "org.freedesktop.DBus", "/org/freedesktop/DBus"
        self.launch("int main() { bleScan(0); return 0; }")
        await until(lambda: self.adapter("Adapter1", "Discovering"), "the scan")
        [mote] = [name for name in await ask_bus("ListNames")
                  if await ask_bus("GetConnectionUnixProcessID", name) == self.daemon.pid]
        await self.bus.send(Message(mote, path, the_bus, "NameOwnerChanged", MessageType.SIGNAL,
                                    signature="sss", body=["org.bluez", ":1.0", ""]))
        reply = await self.bus.call(Message(mote, "/", f"{the_bus}.Properties", "GetAll", signature="s", body=[""]))
        self.assertEqual(reply.sender, mote, "it has read the signal once it answers")
        self.assertNotIn("bluetoothd is not running", self.daemon_log())

    async def test_a_missing_adapter_is_named(self):
        self.launch("int main() { bleScan(0); return 0; }", adapter="hci7")
        self.expect_log("cannot use the adapter hci7: bluetoothd has only hci0, hci1")

    async def test_a_classic_device_is_found_and_its_announced_channel_is_talked_to(self):
        subprocess.run(["modprobe", "rfcomm"], check=True)
        controllers = self.enterContext(subprocess.Popen(["btvirt", "-B", "-l2"], stdout=subprocess.DEVNULL))
        self.addCleanup(controllers.kill)
        for name in "hci2", "hci3":
            await until(lambda: self.adapter("Adapter1", "Powered", name), name)
        await set_property(self.bus, "hci3", "Discoverable", True)
        address = await self.adapter("Adapter1", "Address", "hci3")
        self.bus.export("/port", ServiceInterface("org.bluez.Profile1"))
        await call(self.bus, "/org/bluez", "ProfileManager1", "RegisterProfile", "osa{sv}", "/port",
                   "12345678-0000-1000-8000-00805f9b34fb", {"ServiceRecord": Variant("s", RECORD)})
        with socket.socket(socket.AF_BLUETOOTH, socket.SOCK_STREAM, socket.BTPROTO_RFCOMM) as port:
            port.bind((address, 7))
            port.listen()
            port.settimeout(SECONDS)
            self.launch(CLASSIC % (address, 0), adapter="hci2")
            await self.expect("state", 3)
            self.assertIn(address, self.peek("list"))
            with port.accept()[0] as link:
                link.sendall(bytes(range(200)))
                self.assertEqual(link.recv(200, socket.MSG_WAITALL), bytes(range(200)))
        await self.expect("state", 1)
