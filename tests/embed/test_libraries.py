"""What the packs' libraries keep for the whole process, in a host that is not the mote command."""
import socket
import ssl
import subprocess
import threading

from running import SECONDS, TEST_PACKS, ProgramTest


class LibrariesTest(ProgramTest):
    def host(self, runtimes, body, *settings):
        self.binary = TEST_PACKS.parent / "plain_host"
        self.write("p.tc", f"char b[99]; int main() {{ {body} return 0; }}")
        return self.mote(str(runtimes), "p.tc", *settings)

    def test_two_runtimes_that_look_for_cameras_do_not_end_the_process(self):
        printed = self.host(2, """int pins[16]; int failures = 0;
            for (int i = 0; i < 30; i++) failures -= cameraInit(pins, PIXFORMAT_JPEG, FRAMESIZE_QVGA, 12, 0, 0, -1);
            print(failures);""", "camera.backend=linux", "camera.device=nonesuch")
        self.assertEqual(printed, ["30", "30"])

    def test_openssl_outlasts_the_threads_that_nobody_waits_for(self):
        self.host(1, "sha256(b, 1, b);")
        self.assert_logged("OpenSSL is usable")

    def test_writing_to_a_tls_peer_that_has_gone_raises_no_signal(self):
        subprocess.run("openssl req -x509 -newkey ed25519 -nodes -subj /CN=peer -out peer.pem -keyout key.pem".split(),
                       cwd=self.folder, check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.folder / "peer.pem", self.folder / "key.pem")
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        listener.settimeout(SECONDS)

        def hang_up():
            with context.wrap_socket(listener.accept()[0], server_side=True) as peer:
                peer.recv(1)

        threading.Thread(target=hang_up, daemon=True).start()
        printed = self.host(1, f"""print(tlsConnect("127.0.0.1", {listener.getsockname()[1]})); tlsWrite("a");
            while (tlsConnected()) delay(1);
            while (tlsWrite("b") > 0) delay(1);
            print("alive");""", "net.tls.insecure=127.0.0.1")
        self.assertEqual(printed, ["0", "alive"])
