"""Characteristics, events, and what becomes of accessories, with the tests' own controller."""
import json
import os

from bridges import BRIGHTNESS, CELSIUS, FAN, HEATER, HOME, HUE, IN_USE, ON, BridgeTest
from hap import PUBLIC_KEY, STATE, by_id, http, pack
from running import wait_until

UNREACHABLE, READ_ONLY, WRITE_ONLY, NO_EVENTS, ABSENT, INVALID = -70402, -70404, -70405, -70406, -70409, -70410


def switches(*names):
    return "float on; int main() {" + "".join(f'hkAdd("{name}", HK_SWITCH); hkVar(on);' for name in names) + """
        hkSetCode("031-45-154"); return hkStart(); }"""


class CharacteristicTest(BridgeTest):
    def test_reads_and_writes_get_the_statuses_of_hap(self):
        self.launch()
        session = self.pair()
        self.assertEqual(session.read(ON, "2.2", "2.99", "99.10", "2.5"), [False, WRITE_ONLY, ABSENT, ABSENT, "Lamp"])
        self.assertEqual(by_id(session.ask("GET", f"/characteristics?id={HUE}&meta=1&perms=1&type=1&ev=1")[1]), {
            HUE: {"value": 0, "type": "13", "perms": ["pr", "pw", "ev"], "format": "float", "unit": "arcdegrees",
                  "minValue": 0, "maxValue": 360, "minStep": 1, "ev": False}})
        for id, value in [(BRIGHTNESS, 101), (BRIGHTNESS, -1), (BRIGHTNESS, 1.5), (BRIGHTNESS, True), (HUE, 1e300),
                          (HUE, "1"), (HUE, None), (HUE, [1]), (ON, 2)]:
            self.assertEqual(session.write({id: value}), [INVALID], value)
        self.assertEqual(self.value(0, "calls"), 0)
        self.assertEqual(session.write({CELSIUS: 1, HUE: 120.5, "2.99": 1}), [READ_ONLY, 0, ABSENT])
        self.assertEqual([self.value(0, name) for name in ("calls", "hue", "lastVariable")], [1, 120.5, 1])
        self.assertEqual(session.subscribe("2.5", ON), [NO_EVENTS, 0])
        self.assertIsNone(session.write({"3.2": True, ON: 1}))
        self.expect_log("a controller asks which one is Room")

        for request, status in [(("GET", "/characteristics"), 400), (("GET", "/characteristics?id=2"), 400),
                                (("PUT", "/characteristics", b"[" * 100000), 400), (("PUT", "/prepare", {}), 400),
                                (("PUT", "/characteristics", {"characteristics": [{"aid": -2, "iid": 10}]}), 400),
                                (("GET", "/nothing"), 404), (("POST", "/accessories"), 405),
                                (("POST", "/identify"), 400)]:
            self.assertEqual(session.ask(*request)[0], status, request[:2])

        self.ask("Set 0")
        wait_until(lambda: session.read(CELSIUS) == [UNREACHABLE], "NaN")
        listed = json.loads(session.ask("GET", "/accessories")[1], parse_constant=self.fail)
        self.assertEqual(listed["accessories"][2]["services"][1]["characteristics"][1]["value"], 21.5)
        self.ask("Set 5000")
        self.assertEqual(session.read(CELSIUS), [1000])

    def test_a_timed_write_needs_its_own_preparation_in_time(self):
        self.launch()
        session, transaction = self.pair(), 2 ** 64 - 1
        for preparer, lifetime, used, statuses in [
                (session, 60000, transaction, None), (None, 0, transaction, [INVALID]),
                (session, 60000, 7, [INVALID]), (session, 0, transaction, [INVALID]),
                (self.dial().verify(self.owner), 60000, transaction, [INVALID])]:
            if preparer:
                self.assertEqual(preparer.ask("PUT", "/prepare", {"ttl": lifetime, "pid": transaction}),
                                 (200, b'{"status":0}'))
            self.assertEqual(session.write({ON: True}, pid=used), statuses)
        self.assertEqual(self.value(0, "calls"), 1)

    def test_events_are_coalesced_and_spare_the_writer_unless_the_program_disagrees(self):
        self.launch()
        writer = self.pair()
        listener = self.dial("192.0.2.1").verify(self.owner)
        for session in writer, listener:
            self.assertIsNone(session.subscribe(BRIGHTNESS, HUE, FAN, IN_USE))
        writer.write({BRIGHTNESS: 1})
        self.assertEqual(listener.event(), {BRIGHTNESS: 1})
        listener.write({HUE: False}, "ev")
        writer.write({BRIGHTNESS: 2, HUE: 9})
        writer.write({BRIGHTNESS: 3, FAN: True})
        self.assertEqual(writer.event(), {FAN: False})
        writer.write({HEATER: True})
        heard = {}
        while IN_USE not in heard:
            heard.update(listener.event())
        self.assertEqual(heard, {BRIGHTNESS: 3, FAN: False, IN_USE: True})

    def test_a_write_is_answered_in_its_order_when_the_callback_waits_or_faults(self):
        self.launch()
        session = self.pair()
        slow = {"characteristics": [{"aid": 2, "iid": 13, "value": 13}]}
        session.send(http("PUT", "/characteristics", slow) + http("GET", "/characteristics?id=2.13"))
        self.assertEqual([session.response()[0], by_id(session.response()[1])], [204, {BRIGHTNESS: {"value": 13}}])
        self.do("TinyCRun 0")
        wait_until(lambda: session.read(BRIGHTNESS) == [50], "the restart")
        self.assertEqual(session.write({BRIGHTNESS: 66}), [UNREACHABLE])
        self.assertEqual((session.read(ON), session.write({ON: True})), ([UNREACHABLE], [UNREACHABLE]))


class AccessoryTest(BridgeTest):
    def listed(self):
        status = self.status()
        return status["Configuration"], {each["Name"]: each["Id"] * (1 if each["Reachable"] else -1)
                                         for each in status["Accessories"]}

    def test_ids_last_over_edits_restarts_and_a_missing_or_renamed_program(self):
        """An unreachable accessory's id is negated here."""
        self.launch(switches("A", "B"))
        self.pair()
        for programs, listed in [({"source": switches("B", "A")}, (1, {"A": 2, "B": 3})),
                                 ({"source": switches("C", "B")}, (2, {"B": 3, "C": 4})),
                                 ({"source": switches("C", "B"), "q": switches("D")}, (3, {"B": 3, "C": 4, "D": 5})),
                                 ({"source": switches("C", "B"), "q": switches("D")}, (3, {"B": 3, "C": 4, "D": 5})),
                                 ({"source": switches("C", "B"), "r": switches("D")}, (3, {"B": 3, "C": 4, "D": 5})),
                                 ({"source": switches("C", "B")}, (3, {"B": 3, "C": 4, "D": -5}))]:
            self.kill()
            self.launch(**programs)
            self.assertEqual(self.listed(), listed)
        session = self.dial().verify(self.owner)
        self.assertEqual(session.read("4.10", "5.10", "5.5"), [False, UNREACHABLE, "D"])
        stopped = self.status()["Accessories"][2]["Program"]
        self.assertIn("a stopped program", self.refusal("HomeKitForget " + self.status()["Accessories"][0]["Program"]))
        self.ask(f"HomeKitForget {stopped}")
        self.assertEqual((self.listed(), session.read("5.10")), ((4, {"B": 3, "C": 4}), [ABSENT]))

    def test_the_pack_is_reloaded_in_the_middle_of_requests(self):
        self.launch()
        session = self.pair()
        session.subscribe(ON)
        session.send(http("PUT", "/characteristics", {"characteristics": [{"aid": 2, "iid": 13, "value": 13}]}))
        for _ in range(20):
            self.dial().send(http("POST", "/pair-verify", pack({STATE: 1, PUBLIC_KEY: os.urandom(32)})))
        self.do("PackReload homekit")
        self.port = wait_until(lambda: self.status()["Port"], "hkStart")
        self.assertEqual((self.dial().verify(self.owner).read(BRIGHTNESS), self.listed()[0]), ([50], 1))

    def test_a_program_stops_starts_and_resets_the_server(self):
        self.launch(HOME.replace("celsius = atoi(text) ? atoi(text) : sqrt(-1.0);", """
            if (atoi(text) == 1) hkStop(); else if (atoi(text) == 2) hkStart(); else hkReset();"""),
                    packs={"homekit": {"port": 51827, "code": "518-08-582"}})
        session, before = self.pair("518-08-582"), self.status()
        self.ask("Set 1")
        self.assertTrue(session.is_closed())
        self.assertRaises(ConnectionRefusedError, self.dial)
        self.ask("Set 2")
        self.assertEqual((self.status()["Port"], self.status()["Configuration"]), (51827, before["Configuration"]))
        session = self.dial().verify(self.owner)
        self.assertEqual(session.read(BRIGHTNESS), [50])
        self.assertIn("confirm", self.refusal("HomeKitReset"))
        self.ask("Set 3")
        self.assertTrue(session.is_closed())
        self.assertNotEqual(self.status()["Id"], before["Id"])
        self.assertEqual(self.pair("518-08-582").read(BRIGHTNESS), [50])

        self.run_main('print(hkStart());', "--data=other", "--set=homekit.port=51827")
        self.assert_logged("cannot listen on the TCP port 51827: Address already in use")
