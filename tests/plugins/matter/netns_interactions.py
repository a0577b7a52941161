"""Reads, writes and subscriptions, the clusters that need a fabric, and what a restart of the program keeps."""
import contextlib
import time

from controller import CREDENTIALS, READ
from nodes import PLUG, NodeTest
from running import wait_until
from tlv import Path

GROUPS, KEYS, SCENES, BRIDGED = 4, 0x3F, 0x62, 0x39
SENSOR = """void Command(char text[]) { matterSet(1, CLUSTER_TEMP, 0, atoi(text)); responseCmnd("Done"); }
int main() { addCommand("Set"); matterSet(matterAdd(MATTER_TEMP_SENSOR), CLUSTER_TEMP, 0, 0); return matterStart(); }"""


class InteractionTest(NodeTest):
    def test_a_concrete_path_that_is_missing_has_a_status_and_a_wildcard_none(self):
        self.launch()
        session = self.pair()
        for path, status in ((9, 6, 0), 0x7F), ((0, BRIDGED, 5), 0xC3), ((1, 6, 9), 0x86):
            with self.refused(status):
                session.read(*path)
        self.assertEqual(session.read_all(0, BRIDGED), {})
        for attempt, status in [(lambda: session.invoke(1, 6, 9), 0x81), (lambda: session.invoke(1, 3, 0), 0x85),
                                (lambda: session.write(1, 6, 0, True), 0x88),
                                (lambda: session.write(1, 6, 0x4003, 3), 0x87),
                                (lambda: session.write(1, 6, 0x4003, "on"), 0x8D),
                                (lambda: session.ask(1, READ, b"\x15", True), 0x80)]:
            with self.refused(status):
                attempt()

    def test_a_cluster_is_left_out_while_its_version_is_known(self):
        self.launch()
        session = self.pair()
        version = session.ask(1, READ, {0: [Path({2: 1, 3: 6, 4: 0})], 3: True}, True)[1][0][1][0]
        session.acknowledge()
        known = {4: [{0: Path({1: 1, 2: 6}), 1: version}]}
        self.assertEqual(session.read_all(1, 6, more=known), {})
        session.invoke(1, 6, 1)
        self.assertTrue(session.read_all(1, 6, more=known)[1, 6, 0])

    def test_a_subscription_keeps_its_intervals(self):
        self.launch(SENSOR)
        session = self.pair()
        start = time.monotonic()
        self.assertEqual(session.subscribe(1, 0x402, 0, least=1, most=2), {(1, 0x402, 0): 0})
        self.ask("Set -5")
        self.assertEqual(session.report(), {(1, 0x402, 0): -5})
        self.assertGreaterEqual(time.monotonic() - start, 1)
        self.assertEqual(session.report(), {})
        session.subscribe(1, 0x402, 1, keeps=False)
        self.assertEqual(self.status()["Subscriptions"], 1)

    def test_a_subscription_ends_when_its_report_is_refused(self):
        self.launch(SENSOR)
        session = self.pair()
        session.subscribe(1)
        self.ask("Set 1")
        session.receive()
        session.send(1, 1, {0: 0x7D})
        wait_until(lambda: self.status()["Subscriptions"] == 0, "its end")

    def test_a_fault_in_the_callback_and_a_stopped_program_are_failures(self):
        self.launch(PLUG.replace("calls++;", "calls = 1 / command;"))
        session = self.pair()
        for command in 0, 1:
            with self.refused(1):
                session.invoke(1, 6, command)

    def test_written_values_last_and_the_start_up_state_reaches_the_program(self):
        self.launch()
        session = self.pair()
        session.write(0, 0x28, 5, "Cellar")
        session.write(1, 6, 0x4003, 1)
        session.read_all(1, more={1: [Path()]})
        before = session.events[-1][1]
        self.kill()
        self.launch()
        session = self.dial().prove_certificate(self.authority)
        self.assertEqual([session.read(0, 0x28, 5), session.read(1, 6, 0), self.value(0, "last")], ["Cellar", True, 1])
        session.read_all(1, more={1: [Path()]})
        self.assertGreater(session.events[0][1], before)

    def test_an_edited_program_keeps_its_pairing_and_its_endpoints_numbers(self):
        def bridge(*types):
            named = "".join(f'matterName(matterAdd(MATTER_{kind}), "{kind}");' for kind in types)
            return f"int main() {{ matterReset(); {named} return matterStart(); }}"

        def names():
            return {path[0]: value for path, value in session.read_all().items() if path[1:] == (BRIDGED, 5)}

        self.launch(bridge("PLUG", "FAN"))
        session = self.pair()
        self.assertEqual((names(), session.read(254, 0x1D, 3)), ({1: "PLUG", 2: "FAN"}, [1, 2]))
        self.do("TinyCStop 0")
        self.assertEqual((session.read(0, 0x1D, 3), session.read(2, BRIDGED, 0x11)), ([1, 2, 254], False))
        session.subscribe(0, 0x1D, 3)
        self.write("p.tc", bridge("WINDOW", "FAN"))
        self.do("TinyCRun 0 p.tc")
        self.assertEqual(session.report(), {(0, 0x1D, 3): [2, 3, 254]})
        self.assertEqual(names(), {2: "FAN", 3: "WINDOW"})
        self.kill()
        self.launch(bridge("FAN", "PLUG", "WINDOW"))
        session = self.dial().prove_certificate(self.authority)
        self.assertEqual(names(), {1: "PLUG", 2: "FAN", 3: "WINDOW"})

    def test_a_programs_restart_switches_nothing_and_a_light_keeps_its_level(self):
        self.launch("int main() { matterAdd(MATTER_DIMM_LIGHT); matterCluster(1, 0x3F); return matterStart(); }",
                    {"device": {"relays": ["virtual"]}})
        session = self.pair()
        session.write(1, 6, 0x4003, 0)
        session.invoke(1, 8, 4, 99, 0, 0, 0)
        self.do("TinyCRun 0")
        self.assertEqual([session.read(1, 6, 0), session.read(1, 8, 0), self.ask("Power")], [True, 99, {"POWER": "ON"}])

    def test_programs_of_one_name_keep_their_numbers_and_a_slow_one_is_waited_for(self):
        self.write("p.tc", "int e; int main() { if (matterGet(2, 3, 0xFFFD)) delay(500); e = matterAdd(MATTER_PLUG);"
                           'matterName(e, "a"); return matterStart(); }')
        manifest = ("{extends: full, packs: {matter: {passcode: 20202021, aggregator: 1}},"
                    " slots: [{program: p.tc, autoexec: true}, {program: p.tc, autoexec: true}]}")
        self.port = 5540
        self.serve(manifest)
        self.assertEqual([self.value(0, "e"), self.value(1, "e")], [2, 3])
        self.pair()
        self.kill()
        self.serve(manifest)

        def parts():
            with contextlib.suppress(TimeoutError, ConnectionError):
                session = self.dial()
                session.socket.settimeout(0.2)
                return session.prove_certificate(self.authority).read(1, 0x1D, 3)

        self.assertEqual(wait_until(parts, "an answer"), [2, 3])
        self.assertEqual([self.value(0, "e"), self.value(1, "e")], [2, 3])

    def test_groups_and_their_scenes_are_stored_and_recalled(self):
        light = "int main() { matterAdd(MATTER_COLOR_LIGHT); return matterStart(); }"
        self.launch(light)
        session = self.pair()
        self.assertEqual(session.invoke(1, GROUPS, 0, 7, ""), {0: 0x7E, 1: 7})
        session.invoke(0, KEYS, 0, {0: 3, 1: 0, 2: b"k" * 16, 3: 1, 4: None, 5: None, 6: None, 7: None})
        self.assertEqual(session.invoke(0, KEYS, 1, 3)[0],
                         {0: 3, 1: 0, 2: None, 3: 1, 4: None, 5: None, 6: None, 7: None})
        self.assertEqual(sorted(session.invoke(0, KEYS, 4)[0]), [0, 3])
        session.write(0, KEYS, 0, [{1: 7, 2: 3}])
        self.assertEqual([session.invoke(1, GROUPS, 0, 7, "")[0], session.invoke(1, GROUPS, 2, [])[1]], [0, [7]])
        session.invoke(1, 8, 4, 99, 0, 0, 0)
        session.invoke(1, 0x300, 6, 50, 60, 0, 0, 0)
        self.assertEqual([session.invoke(1, SCENES, 4, group, 1)[0] for group in (7, 8)], [0, 0x85])
        session.invoke(1, SCENES, 0, 7, 2, 0, "", [{0: 8, 1: [{0: 0, 1: 20}]}])
        self.kill()
        self.launch(light)
        session = self.dial().prove_certificate(self.authority)
        session.invoke(1, SCENES, 5, 7, 1)
        self.assertEqual([session.read(1, *path) for path in [(6, 0), (8, 0), (0x300, 0), (0x300, 1)]],
                         [True, 99, 50, 60])
        self.assertEqual(session.read(1, SCENES, 2), [{0: 2, 1: 1, 2: 7, 3: True, 4: 14, 254: 1}])
        session.invoke(1, SCENES, 0x40, 0, 7, 2, 0, 9)
        self.assertEqual(session.invoke(1, SCENES, 1, 0, 9)[5], [{0: 8, 1: [{0: 0, 1: 20}]}])
        self.assertEqual(session.read(0, KEYS, 1), [{1: 7, 2: [1], 254: 1}])
        session.invoke(1, GROUPS, 3, 7)
        self.assertEqual([session.invoke(1, GROUPS, 1, 7)[0], session.invoke(1, SCENES, 6, 0)],
                         [0x8B, {0: 0, 1: 15, 2: 0, 3: [9]}])

    def test_the_console_removes_all_and_the_node_can_be_paired_again(self):
        self.launch()
        self.pair(1), self.pair(2)
        self.assertIn("give the index", self.refusal("MatterRemove 9"))
        self.assertEqual([each["Index"] for each in self.ask("MatterRemove 1")["MatterRemove"]["Fabrics"]], [2])
        self.assertEqual(self.ask("MatterRemove all")["MatterRemove"]["Code"], "34970112332")
        self.assertFalse(self.ask("MatterClose")["MatterClose"]["Open"])
        self.assertEqual(self.pair().read(0, CREDENTIALS, 3), 1)
