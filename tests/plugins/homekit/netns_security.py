"""Who may do what, and what a stranger can do."""
import os
import shutil

from bridges import ON, BridgeTest
from hap import (AUTHENTICATION, BUSY, ENCRYPTED, MAX_PEERS, MAX_TRIES, PRIME, PROOF, PUBLIC_KEY, STATE, UNAVAILABLE,
                 UNKNOWN, Controller, http, pack)

SWITCH_ON = http("PUT", "/characteristics", {"characteristics": [{"aid": 2, "iid": 10, "value": True}]})


class SetupTest(BridgeTest):
    def test_one_controller_pairs_at_a_time_in_order_and_only_once(self):
        self.launch()
        first, second = self.dial(), self.dial()
        self.assertEqual(first.ask("POST", "/identify"), (204, b""))
        self.expect_log("a controller asks which one is")
        with self.refused(4, UNKNOWN):
            first.exchange("/pair-setup", {STATE: 3, PUBLIC_KEY: b"\1", PROOF: bytes(64)})
        first.begin_setup()
        with self.refused(2, BUSY):
            second.begin_setup()
        with self.refused(6, UNKNOWN):
            first.exchange("/pair-setup", {STATE: 5, ENCRYPTED: bytes(100)})
        with self.refused(4, AUTHENTICATION):
            second.prove_code("031-45-155")
        with self.refused(6, AUTHENTICATION):
            second.pair(signer=Controller())
        self.assertEqual((self.status()["WrongCodes"], self.status()["Controllers"]), (1, []))
        self.pair()
        self.assertEqual(self.status()["WrongCodes"], 0)
        self.assertNotIn("Code", self.status())
        with self.refused(2, UNAVAILABLE):
            first.begin_setup()

    def test_a_hundred_wrong_codes_lock_pairing_also_over_a_crash(self):
        self.launch()
        session = self.dial()
        for attempt in range(100):
            session.begin_setup()
            with self.refused(4, AUTHENTICATION):
                key = [bytes(384), PRIME.to_bytes(384, "big"), os.urandom(385), os.urandom(384)][min(attempt, 3)]
                session.exchange("/pair-setup", {STATE: 3, PUBLIC_KEY: key, PROOF: os.urandom(64)})
        self.kill()
        self.launch()
        with self.refused(2, MAX_TRIES):
            self.dial().begin_setup()
        self.expect_log("pairing is locked until the command HomeKitReset 1")
        self.ask("HomeKitReset 1")
        self.pair()

    def test_a_pairing_that_cannot_be_saved_is_refused(self):
        self.launch()
        state = self.data / "homekit.state"
        self.assertEqual(state.stat().st_mode & 0o777, 0o600)
        state.unlink()
        (state / "in the way").mkdir(parents=True)
        with self.refused(6, UNKNOWN):
            self.pair()
        self.expect_log("cannot save")
        self.assertEqual(self.status()["Controllers"], [])
        shutil.rmtree(state)
        self.pair()
        self.kill()
        self.launch()
        self.assertEqual(self.dial().verify(self.owner).read(ON), [False])


class SessionTest(BridgeTest):
    def test_nothing_but_pairing_answers_a_stranger(self):
        self.launch()
        self.pair()
        stranger = self.dial()
        for request in [http("GET", "/accessories"), http("GET", "/characteristics?id=2.10"), SWITCH_ON,
                        http("PUT", "/prepare", {"ttl": 1, "pid": 1}), http("POST", "/pairings", b"\6\1\1\0\1\5"),
                        http("GET", "/")]:
            stranger.send(request)
            self.assertEqual(stranger.response(), (470, b'{"status":-70411}'))
        self.assertEqual(stranger.ask("POST", "/identify"), (400, b'{"status":-70401}'))
        for body in b"", b"\6\5\1", pack({STATE: 1, PUBLIC_KEY: bytes(32)}), pack({STATE: 1, PUBLIC_KEY: b"short"}):
            self.assertEqual(stranger.ask("POST", "/pair-verify", body)[0], 400)
        impostor = Controller(self.owner.accessory)
        for impostor.id in impostor.id, self.owner.id:
            with self.refused(4, AUTHENTICATION):
                stranger.verify(impostor)
        self.assertEqual(stranger.ask("GET", "/accessories")[0], 470)
        for rubbish in b"\x16\3\1\2\0\r\n\r\n", b"POST /pair-setup HTTP/1.1\r\nContent-Length: 999999999\r\n\r\n":
            stranger = self.dial()
            stranger.send(rubbish)
            self.assertEqual((stranger.response()[0], stranger.is_closed()), (400, True))
        self.assertEqual(self.value(0, "calls"), 0)

    def test_an_altered_repeated_or_smuggled_frame_closes_the_connection(self):
        self.launch()
        self.pair()
        for place in 1, 2, -1:
            session = self.dial().verify(self.owner)
            frame = bytearray(session.frame(SWITCH_ON))
            frame[place] ^= 0x80
            session.socket.sendall(frame)
            self.assertTrue(session.is_closed())
        self.assertTrue(self.dial().verify(self.owner, smuggled=SWITCH_ON).is_closed())
        self.assertEqual(self.value(0, "calls"), 0)

        session = self.dial().verify(self.owner)
        frames = session.frame(b"") + b"".join(session.frame(bytes([byte])) for byte in SWITCH_ON)
        session.socket.sendall(frames)
        self.assertEqual(session.response()[0], 204)
        session.socket.sendall(frames)
        self.assertEqual((session.is_closed(), self.value(0, "calls")), (True, 1))

    def test_only_administrators_change_pairings_and_a_removal_ends_sessions(self):
        self.launch()
        owner = self.pair()
        guest, partner = (owner.add(Controller(self.owner.accessory), rights) for rights in (False, True))
        self.assertEqual(owner.pairings(), {self.owner.id: True, guest.id: False, partner.id: True})
        visits = [self.dial().verify(guest) for _ in range(2)]
        self.assertIsNone(visits[0].write({ON: True}))
        for act in visits[0].pairings, lambda: visits[0].add(guest, True), lambda: visits[0].remove(self.owner):
            with self.refused(2, AUTHENTICATION):
                act()
        other_key = Controller()
        other_key.id = guest.id
        with self.refused(2, UNKNOWN):
            owner.add(other_key)
        owner.add(guest, True)
        self.assertTrue(visits[0].pairings()[guest.id])

        owner.remove(guest)
        owner.remove(guest)
        self.assertEqual([visit.is_closed() for visit in visits], [True, True])
        self.kill()
        self.launch()
        with self.refused(4, AUTHENTICATION):
            self.dial().verify(guest)

        owner, demoted = self.dial().verify(self.owner), self.dial().verify(partner)
        owner.add(partner, False)
        with self.refused(2, AUTHENTICATION):
            demoted.pairings()
        for _ in range(30):
            owner.add(Controller())
        with self.refused(2, MAX_PEERS):
            owner.add(Controller())
        owner.remove(self.owner)
        self.assertEqual([owner.is_closed(), demoted.is_closed(), self.status()["Controllers"]], [True, True, []])

    def test_those_who_take_many_connections_or_never_read_harm_only_themselves(self):
        self.launch()
        owner = self.pair()
        guest = owner.add(Controller(self.owner.accessory))
        patient = self.dial("127.0.0.1", "127.0.0.2")
        strangers = [self.dial("127.0.0.1") for _ in range(40)]
        visits = [self.dial().verify(guest) for _ in range(33)]
        self.assertEqual([strangers[0].is_closed(), visits[0].is_closed()], [True, True])
        visits[-1].send(http("GET", "/accessories") * 1000)
        self.assertEqual([owner.read(ON), patient.verify(self.owner).read(ON)], [[False], [False]])
        self.assertEqual(len(visits[-1].accessories()), 9)
