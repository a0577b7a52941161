"""Packs whose libraries cannot be unloaded."""
import socket
import threading
from pathlib import Path

from running import SECONDS
from serving import DaemonTest

LIBRARIES = {"audio": ["libasound.so"], "camera": ["libcamera.so"], "net": ["libcurl.so", "libmosquitto.so"]}


class UnloadingTest(DaemonTest):
    def maps(self):
        return Path(f"/proc/{self.daemon.pid}/maps").read_text()

    def test_the_pack_goes_and_its_libraries_stay(self):
        self.serve("extends: full\npacks: {audio: {backend: linux}, camera: {backend: linux}, net: {timeout: 1s}}\n")
        for pack, libraries in LIBRARIES.items():
            with self.subTest(pack):
                self.assertIn(f"memfd:{pack}.so", self.maps())
                self.do(f"PackUnload {pack}")
                self.ask("Packs")
                self.assertNotIn(f"memfd:{pack}.so", self.maps())
                for library in libraries:
                    self.assertIn(library, self.maps())

    def test_a_mail_that_is_under_way_keeps_its_code_and_is_given_up(self):
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        listener.settimeout(SECONDS)
        self.write("p.tc", f'int main() {{ return mailSend("[127.0.0.1:{listener.getsockname()[1]}:::a@b:c@d:Hi]"); }}')
        self.serve("extends: full\npacks: {net: {timeout: 1h}}\nslots: [{program: p.tc, autoexec: true}]\n")
        peer = self.enterContext(listener.accept()[0])
        peer.settimeout(SECONDS // 2)
        self.do("TinyCStop 0")
        self.wait_for_states({0: "stopped"})
        self.do("PackUnload net")
        self.assertEqual(peer.recv(99), b"")
        self.assertIn("memfd:net.so", self.maps())

    def test_an_attempt_to_connect_that_ends_in_a_moment_does_not_keep_its_code(self):
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        listener.settimeout(SECONDS)
        self.serve(f"extends: full\npacks: {{net: {{mqtt: {{host: 127.0.0.1, port: {listener.getsockname()[1]}}}}}}}\n")
        threading.Timer(0.05, listener.accept()[0].close).start()
        self.do("PackUnload net")
        self.ask("Packs")
        self.assertNotIn("memfd:net.so", self.maps())
