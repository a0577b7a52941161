"""What a node must refuse, and what it must survive."""
import os
import stat
from datetime import datetime

from authority import Authority, new_key
from controller import (ACCESS, ACK, ADMINISTRATION, COMMISSIONING, CREDENTIALS, INVOKE, SIGMA1, STATUS, STATUS_REPORT,
                        WRITE, commission, commissioning)
from cryptography import x509
from nodes import PLUG, NodeTest
from running import wait_until
from tlv import Path, decode, encode

NO_SHARED_ROOTS, INVALID_PARAMETER, BUSY = 1, 2, 4
UNSUPPORTED_ACCESS = 0x7E
VIEW, OPERATE, ADMINISTER = 1, 3, 5


def entry(privilege, subject, targets=None):
    return {1: privilege, 2: 2, 3: [subject], 4: targets}


class PasscodeTest(NodeTest):
    def test_twenty_wrong_passcodes_close_the_window(self):
        self.launch()
        for _ in range(20):
            self.assertTrue(self.status()["Open"])
            with self.refused(INVALID_PARAMETER):
                self.dial().prove_passcode(20202022)
        self.expect_log("commissioning has failed 20 times")
        with self.refused(INVALID_PARAMETER):
            self.dial().prove_passcode()
        self.assertNotIn("Code", self.status())
        self.pair()

    def test_the_window_closes_after_its_time_and_after_commissioning(self):
        self.launch(window="1s")
        wait_until(lambda: not self.status()["Open"], "the window's end")
        self.pair()
        with self.refused(INVALID_PARAMETER):
            self.dial().prove_passcode()

    def test_one_commissioner_is_served_at_a_time(self):
        self.launch()
        first = self.dial().prove_passcode()
        with self.refused(BUSY):
            self.dial().prove_passcode()
        first.invoke(0, COMMISSIONING, 0, 0, 0)
        self.dial().ask(0, 0x20, {1: bytes(32), 2: 1, 3: 0, 4: False}, True)
        cancelling = self.dial().prove_passcode()
        cancelling.send(0, STATUS_REPORT, bytes(6) + b"\3\0", True)
        wait_until(lambda: self.status()["Sessions"] == 0, "its end")
        self.dial().prove_passcode()

    def test_a_random_passcode_and_the_keys_are_kept_from_others(self):
        self.launch(passcode=None, discriminator=None)
        code = self.status()["Code"]
        self.kill()
        self.launch(passcode=None, discriminator=None)
        self.assertEqual(self.status()["Code"], code)
        commission(self.dial, Authority(), int(code[1:6]) & 0x3FFF | int(code[6:10]) << 14)
        self.assertEqual(stat.S_IMODE((self.data / "matter.state").stat().st_mode), 0o600)
        self.assertFalse(list(self.data.glob("fs/**/*")))


class MessageTest(NodeTest):
    def test_a_replayed_message_is_acknowledged_and_an_altered_one_ignored(self):
        self.launch()
        session = self.pair()
        session.invoke(1, 6, 2)
        toggle = session.sent
        session.socket.send(toggle)
        self.assertEqual(session.next_message()[0], ACK)
        for _ in range(40):
            session.read(1, 6, 0)
        session.socket.send(toggle)
        session.exchange += 1
        fresh = session.pack(1, INVOKE, encode({0: False, 1: False, 2: [{0: Path({0: 1, 1: 6, 2: 2}), 1: {}}]}))
        for at in range(len(fresh)):
            session.socket.send(fresh[:at] + bytes([fresh[at] ^ 1]) + fresh[at + 1:])
        self.assertEqual((session.read(1, 6, 0), self.value(0, "calls")), (True, 1))
        session.socket.send(fresh)
        wait_until(lambda: self.value(0, "calls") == 2, "the unaltered one")

    def test_an_answer_is_sent_again_until_it_is_acknowledged(self):
        self.launch()
        session = self.pair()
        session.send(1, 2, {0: [Path({2: 1, 3: 6, 4: 0})], 3: True}, True)
        self.assertEqual(len({session.next_message() for _ in range(3)}), 1)

    def test_each_kind_of_address_is_answered(self):
        self.launch()
        self.pair()
        for host in "192.0.2.1", "fe80::ff:fe00:1%eth0", "127.0.0.2", "::1":
            self.assertEqual(self.dial(host).prove_certificate(self.authority).read(0, CREDENTIALS, 5), 1)

    def test_a_timed_command_needs_its_request_in_time(self):
        self.launch()
        session = self.pair()
        for options, status in [({}, [0xC6]), ({"says_timed": True}, [0xC9]), ({"timed": 0}, [0x94]),
                                ({"timed": 9999, "says_timed": False}, [0xC9]), ({"timed": 9999}, [1, 4])]:
            with self.refused(*status):
                session.invoke(0, ADMINISTRATION, 2, **options)


class FabricTest(NodeTest):
    def test_a_certificate_from_elsewhere_is_refused(self):
        self.launch()
        self.pair(2)
        other = self.authority
        self.pair(1)
        with self.refused(NO_SHARED_ROOTS):
            self.dial().prove_certificate(Authority())
        for claims in {"issuer": other}, {"issuer": Authority(1)}, {"fabric": 2}, {"end": datetime(2020, 1, 1)}:
            with self.refused(INVALID_PARAMETER):
                self.dial().prove_certificate(self.authority, **claims)

    def test_each_subject_has_only_its_privilege(self):
        self.launch(PLUG.replace("matterAdd(", "matterAdd(MATTER_PLUG); matterAdd("))
        administrator = self.pair()
        administrator.write(0, ACCESS, 0, [entry(VIEW, 2), entry(ADMINISTER, Authority.ADMINISTRATOR),
                                           entry(OPERATE, 0xFFFFFFFD_0007_0002, [{0: 6, 1: 2, 2: None}])])
        self.kill()
        self.launch(PLUG.replace("matterAdd(", "matterAdd(MATTER_PLUG); matterAdd("))
        stranger, viewer, tagged, outdated = (self.dial().prove_certificate(self.authority, node, tags=tags) for node,
                                              tags
                                              in [(9, []), (2, []), (3, [0x0007_0003]), (3, [0x0007_0001])])
        self.assertEqual((stranger.read_all(), viewer.read(1, 6, 0), tagged.invoke(2, 6, 1)), ({}, False, None))
        self.assertNotIn((0, ACCESS, 0), viewer.read_all(0))
        for attempt in [lambda: stranger.read(1, 6, 0), lambda: stranger.read(77, 6, 0), lambda: viewer.invoke(1, 6, 1),
                        lambda: viewer.write(1, 3, 0, 5), lambda: viewer.read(0, ACCESS, 0),
                        lambda: tagged.invoke(1, 6, 1),
                        lambda: outdated.invoke(2, 6, 1), lambda: tagged.write(2, 6, 0x4003, 1),
                        lambda: tagged.write(0, ACCESS, 0, [entry(ADMINISTER, 3)]),
                        lambda: viewer.invoke(0, CREDENTIALS, 10, 1)]:
            with self.refused(UNSUPPORTED_ACCESS):
                attempt()
        self.assertEqual(self.value(0, "calls"), 1)

    def test_half_an_access_list_is_never_kept(self):
        self.launch()
        session = self.pair()
        emptying = {0: False, 1: False, 2: [{1: Path({2: 0, 3: ACCESS, 4: 0}), 2: []}], 3: True}
        session.ask(1, WRITE, emptying, True)
        session.send(1, STATUS, {0: 1})
        wait_until(lambda: session.read_all(0, ACCESS), "the list's return")
        session.ask(1, WRITE, emptying, True)
        self.stop_daemon(self.daemon)
        self.launch()
        self.assertEqual(len(self.dial().prove_certificate(self.authority).read(0, ACCESS, 0)), 1)

    def test_a_fabric_sees_and_changes_only_its_own_entries(self):
        self.launch()
        first, second = self.pair(1), self.pair(2)
        second.write(0, ACCESS, 0, [entry(ADMINISTER, Authority.ADMINISTRATOR), entry(VIEW, 5)])
        own = {**entry(ADMINISTER, Authority.ADMINISTRATOR), 254: 1}
        self.assertEqual(first.read(0, ACCESS, 0), [own])
        self.assertEqual(first.read(0, ACCESS, 0, filtered=False), [own, {254: 2}, {254: 2}])
        self.assertEqual([len(each) for each in first.read(0, CREDENTIALS, 0, filtered=False)], [3, 1])
        first.read_all(1, more={1: [Path({2: ACCESS})]})
        self.assertEqual([event[7][254] for event in first.events], [1])
        self.assertEqual([each.invoke(0, CREDENTIALS, 9, "Home")[0] for each in (first, second)], [0, 10])
        first.invoke(0, CREDENTIALS, 10, 2)
        with self.refused(NO_SHARED_ROOTS):
            self.dial().prove_certificate(self.authority)
        wait_until(lambda: self.status()["Sessions"] == 1, "the end of its sessions")

    def test_the_fail_safe_undoes_what_is_not_completed(self):
        self.launch()
        for seconds in 0, 1:
            steps = commissioning(self.dial, authority := Authority())
            session = [next(steps) for _ in range(6)][0]
            self.assertEqual(session.invoke(0, COMMISSIONING, 4)[0], 2)
            session.invoke(0, COMMISSIONING, 0, seconds, 0)
            wait_until(lambda: not self.status()["Fabrics"], "the fail-safe")
            with self.refused(NO_SHARED_ROOTS):
                self.dial().prove_certificate(authority)
        session = self.pair()
        self.assertEqual((len(session.read(0, CREDENTIALS, 4)), session.invoke(0, COMMISSIONING, 4)[0]), (1, 3))
        with self.refused(0xCA):
            session.invoke(0, CREDENTIALS, 11, Authority().root)

    def test_a_wrong_certificate_for_the_node_is_refused(self):
        self.launch()
        authority, session = Authority(), self.dial().prove_passcode()
        key = x509.load_der_x509_csr(decode(session.invoke(0, CREDENTIALS, 4, bytes(32))[0])[1]).public_key()
        with self.refused(0x85):
            session.invoke(0, CREDENTIALS, 11, authority.root[:-3] + b"xx\x18")
        session.invoke(0, CREDENTIALS, 11, authority.root)
        for certificate, administrator, status in [(authority.certify(new_key().public_key(), 1), 1, 1), (b"", 1, 3),
                                                   (Authority().certify(key, 1), 1, 3),
                                                   (authority.certify(key, 1), 0, 6)]:
            self.assertEqual(session.invoke(0, CREDENTIALS, 6, certificate, authority.intermediate, bytes(16),
                                            administrator, 1), {0: status})

    def test_an_update_of_the_certificate_lasts_only_once_it_is_complete(self):
        self.launch()
        self.pair()
        for completes in False, True:
            session = self.dial().prove_certificate(self.authority)
            session.invoke(0, COMMISSIONING, 0, 60, 0)
            request = x509.load_der_x509_csr(decode(session.invoke(0, CREDENTIALS, 4, bytes(32), True)[0])[1])
            session.invoke(0, CREDENTIALS, 7, self.authority.certify(request.public_key(), 0xD1),
                           self.authority.intermediate)
            session.invoke(0, CREDENTIALS, 9, "so that it saves")
            if completes:
                self.authority.DEVICE = 0xD1
                self.dial().prove_certificate(self.authority).invoke(0, COMMISSIONING, 4)
            self.kill()
            self.launch()
            self.assertEqual(self.dial().prove_certificate(self.authority).read(0, CREDENTIALS, 1)[0][4],
                             self.authority.DEVICE)

    def test_a_kill_at_any_step_leaves_it_commissioned_or_commissionable(self):
        for count in range(1, 8):
            self.launch()
            self.assertEqual((self.status()["Open"], self.status()["Fabrics"]), (True, []))
            steps = commissioning(self.dial, authority := Authority())
            for _ in range(count):
                next(steps)
            self.kill()
        self.launch()
        self.assertFalse(self.status()["Open"])
        self.dial().prove_certificate(authority).invoke(1, 6, 1)

    def test_commissioning_is_not_complete_unless_it_is_saved(self):
        self.launch()
        steps = commissioning(self.dial, Authority())
        session = [next(steps) for _ in range(6)][-1]
        (self.data / "matter.state").unlink()
        (self.data / "matter.state/in the way").mkdir(parents=True)
        with self.refused(1):
            session.invoke(0, COMMISSIONING, 4)
        self.expect_log("cannot save")
        self.assertFalse(self.status()["Fabrics"][0]["Complete"])

    def test_a_node_that_cannot_save_starts_only_if_it_is_paired(self):
        self.launch()
        self.pair()
        self.kill()
        (self.data / "matter.state.new").mkdir()
        self.launch()
        self.expect_log("cannot save")
        self.dial().prove_certificate(self.authority).invoke(1, 6, 1)
        self.kill()
        (self.data / "matter.state").unlink()
        self.launch()
        self.expect_log("Matter cannot keep its pairings")
        self.assertFalse(self.status()["Open"])


class LimitTest(NodeTest):
    def test_a_flood_of_handshakes_locks_out_no_paired_controller(self):
        self.launch()
        paired = self.pair()
        self.ask("MatterOpen")
        flooder = self.dial()
        overheard = flooder.greeting(self.authority)

        def flood():
            for count in range(300):
                flooder.source = os.urandom(8)
                flooder.send(0, *[(SIGMA1, overheard), (SIGMA1, flooder.greeting(Authority())),
                                  (0x20, {1: bytes(32), 2: 1, 3: 0, 4: False})][count % 3], True)
                if count % 30 == 29:
                    paired.read(1, 6, 0)

        flood()
        self.assertIsNone(self.dial().prove_certificate(self.authority, meanwhile=flood).invoke(1, 6, 1))

    def test_sessions_exchanges_and_subscriptions_are_bounded_and_the_greedy_fabric_pays(self):
        self.launch()
        modest = self.pair(1)
        modest.subscribe(1, 6, 0)
        self.pair(2)
        for _ in range(80):
            greedy = self.dial().prove_certificate(self.authority)
        for _ in range(20):
            greedy.subscribe(1, 6, 0x4001)
        for _ in range(100):
            greedy.ask(1, 10, {0: 9999}, True)
            greedy.acknowledge()
        self.assertEqual((self.status()["Sessions"], self.status()["Subscriptions"]), (64, 9))
        greedy.invoke(1, 6, 1)
        self.assertEqual(modest.report(), {(1, 6, 0): True})

    def test_the_table_of_fabrics_fills_and_its_certificates_are_read_in_pieces(self):
        self.launch()
        sessions = [self.pair(fabric) for fabric in range(1, 17)]
        self.assertEqual(len(set(sessions[0].read(0, CREDENTIALS, 4))), 16)
        with self.assertRaisesRegex(AssertionError, "{0: 5}"):
            self.pair(17)
