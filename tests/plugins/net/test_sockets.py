"""TCP, TLS and UDP on loopback."""
import queue
import socket
import struct
import subprocess
import time

from running import SECONDS, ProgramTest
from servers import certificate, free_port, program, serve_tcp, silent_port, tls_context


def shout(peer):
    while data := peer.recv(1000):
        peer.sendall(data.upper())


class SocketsTest(ProgramTest):
    def execute(self, body, *options, rest=""):
        return ", ".join(self.run_program(program(body, rest), "--set=net.bind=127.0.0.1", *options))

    def launch(self, body, rest=""):
        """Returns when the program has printed a line, which must be 'ready'."""
        self.write("p.tc", program(body + ' print("ready");', rest))
        process = self.start("run", "p.tc", "--set=net.bind=127.0.0.1", f"--for={SECONDS}s")
        self.assertEqual(process.stdout.readline(), "ready\n")
        return process

    def connect(self, port):
        return self.enterContext(socket.create_connection(("127.0.0.1", port), SECONDS))


class TcpTest(SocketsTest):
    def test_a_client_from_start_to_end(self):
        port = serve_tcp(self, lambda peer: peer.sendall(peer.recv(99).upper()))
        for options in [], ["--virtual-time"]:
            self.assertEqual(self.execute(f"""
                print(tcpDisconnectReason()); print(tcpConnect("localhost", {port})); print(tcpDisconnectReason());
                tcpNoDelay(0); print(tcpKeepalive(30, 5, 3)); tcpWrite("hello");
                while (tcpDisconnectReason() == 1) delay(1);
                print(tcpDisconnectReason()); print(tcpConnected()); print(tcpAvailable());
                char small[3]; print(tcpRead(small)); say(small); int bytes[9]; print(tcpReadArray(bytes));
                print(bytes[2]); print(tcpConnected()); tcpDisconnect(); print(tcpDisconnectReason());
                print(tcpConnect("127.0.0.1", {free_port()})); print(tcpDisconnectReason());
                print(tcpKeepalive(1, 1, 1));""", *options), "0, 0, 1, 1, 2, 1, 5, 2, HE, 3, 79, 0, 5, -1, 4, 0")
            self.assert_logged("cannot connect to 127.0.0.1: Connection refused")

    def test_arrays_in_each_encoding(self):
        received = queue.Queue()
        port = serve_tcp(self, lambda peer: received.put(peer.makefile("rb").read()))
        self.execute(f"""int a[] = {{1, -2, 300}}; float f[] = {{1.5}}; tcpConnect("127.0.0.1", {port});
            tcpWriteArray(a, 99); tcpWriteArray(a, 3, 1); tcpWriteArray(a, 2, 2); tcpWriteArray(f, 1, 3);
            tcpWriteArray(a, -1); tcpWriteArray(a, 1, 4);""")
        self.assertEqual(received.get(timeout=SECONDS), struct.pack(">3B3h2hf", 1, 254, 44, 1, -2, 300, 1, -2, 1.5))

    def test_transactions(self):
        self.assertEqual(self.execute(f"""char q[] = "abc";
            print(tcpTransact(q, 3, b, 9, 100)); tcpConnect("127.0.0.1", {serve_tcp(self, shout)});
            print(tcpTransact(q, 99, b, 9, 100)); print(tcpTransact(q, 3, b, 2, 9000)); say(b);
            print(tcpTransact(q, 1, b, 9, 9000)); print(b[0]);
            tcpSelect(7); tcpConnect("127.0.0.1", {silent_port(self)}); print(tcpTransact(q, 3, b, 9, 20));
            tcpConnect("127.0.0.1", {serve_tcp(self, lambda peer: peer.recv(9))}); print(tcpTransact(q, 3, b, 9, 9000));
            tcpSelect(8); tcpSelect(0); print(tcpConnected());"""), "-2, -3, 2, AB, 1, 65, -1, -2, 1")
        self.assert_logged("there is no 8")

    def test_tasks_keep_their_selection_while_they_wait(self):
        slow = serve_tcp(self, lambda peer: time.sleep(0.1) or shout(peer))
        self.assertEqual(self.execute('spawnTask("one"); spawnTask("two");', rest=f"""
            void talk(int client, int port, char text[]) {{
                char r[9]; tcpSelect(client); tcpConnect("127.0.0.1", port);
                for (int i = 0; i < 2; i++) tcpTransact(text, 1, r, 8, 9000);
                b[client - 1] = r[0]; tcpDisconnect(); if (strlen(b) == 2) say(b);
            }}
            void one() {{ talk(1, {slow}, "a"); }}
            void two() {{ talk(2, {serve_tcp(self, shout)}, "b"); }}"""), "AB")

    def test_connecting_has_a_limit(self):
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0), backlog=0))
        port = listener.getsockname()[1]
        self.connect(port)
        self.assertEqual(self.execute(f'tcpConnectTimeout(50); print(tcpConnect("127.0.0.1", {port}));'
                                      'print(tcpDisconnectReason());'), "-1, 3")

    def test_a_peer_that_never_reads_or_never_stops_takes_bounded_memory(self):
        def flood(peer):
            while True:
                peer.sendall(bytes(4096))

        self.assertEqual(self.execute(f"""tcpConnect("127.0.0.1", {silent_port(self)}); char big[30000];
            while (tcpConnected()) tcpWriteArray(big, 30000);
            print(tcpDisconnectReason()); tcpConnect("127.0.0.1", {serve_tcp(self, flood)});
            delay(200); print(tcpAvailable() < 100000);
            for (int total = 0; total < 3000000;) total += tcpReadArray(big);""", "--set=net.timeout=100ms"), "3, 1")

    def test_the_server_takes_one_client_after_another(self):
        port = free_port()
        process = self.launch(f"tcpServer({port});", """void Every50ms() {
            if (tcpAvailable() == 0) return;
            tcpRead(b); tcpWrite("<"); tcpWrite(b);
            if (b[0] == 'q') { tcpClose(); print("closed"); }
        }""")
        first, second = self.connect(port), self.connect(port)
        second.sendall(b"quit")
        first.sendall(b"one")
        first.shutdown(socket.SHUT_WR)
        self.assertEqual([client.makefile().read() for client in (first, second)], ["<one", "<quit"])
        self.assertEqual(process.stdout.readline(), "closed\n")
        self.assertRaises(ConnectionRefusedError, self.connect, port)

    def test_a_port_that_is_taken(self):
        self.assertEqual(self.execute(f"print(tcpServer({silent_port(self)})); print(tcpServer(70000));"), "-1, -1")
        self.assert_logged("Address already in use", "there is no port 70000")


class TlsTest(SocketsTest):
    def test_lines_and_bytes(self):
        def talk(peer):
            peer.sendall(peer.recv(99).upper() + b"second")
            time.sleep(0.05)
            peer.sendall(b" half\n\x01\x02\x03end")
            peer.recv(1)

        port = serve_tcp(self, talk, tls_context())
        self.assertEqual(self.execute(f"""print(tlsWrite("a")); print(tlsConnect("localhost", {port}));
            print(tlsWrite("first\\r\\n")); print(tlsReadLine(b)); say(b); tlsReadLine(b); say(b);
            print(tlsAvailable()); print(tlsRead(b, 3)); print(b[2]); print(tlsConnected());
            tlsWrite("."); tlsReadLine(b); say(b); print(tlsReadLine(b)); print(tlsConnected()); tlsStop();
            """, f"--set=net.tls.ca={certificate()[0]}"), "-1, 0, 7, 5, FIRST, second half, 6, 3, 3, 1, end, -1, 0")

    def test_more_than_the_socket_takes_at_once(self):
        def count(peer):
            time.sleep(0.3)
            peer.sendall(b"%d\n" % peer.makefile("rb").read(8_000_000).count(b"x"))

        port = serve_tcp(self, count, tls_context())
        self.assertEqual(self.execute(f"""for (int i = 0; i < 8000; i++) text[i] = 'x';
            tlsConnect("localhost", {port}); for (int i = 0; i < 1000; i++) tlsWrite(text); tlsReadLine(b); say(b);
            """, f"--set=net.tls.ca={certificate()[0]}", rest="char text[8001];"), "8000000")

    def test_a_server_may_renegotiate(self):
        def await_line(text):
            self.assertTrue(any(text in line for line in server.stdout), text)

        port, (public, key) = free_port(), certificate()
        server = self.enterContext(subprocess.Popen(
            ["timeout", str(SECONDS), "stdbuf", "-oL", "openssl", "s_server", "-tls1_2", "-msg", "-accept",
             f"127.0.0.1:{port}", "-cert", public, "-key", key],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
        self.addCleanup(server.terminate)
        await_line("ACCEPT")
        self.write("p.tc", f"""char b[9]; int main() {{ tlsConnect("127.0.0.1", {port});
            tlsWrite("first\\n"); tlsReadLine(b); strcat(b, "!\\n"); tlsWrite(b); tlsReadLine(b); return 0; }}""")
        self.start("run", "p.tc", f"--set=net.tls.ca={public}", f"--set=net.timeout={SECONDS}s")
        await_line("first")
        print("r", file=server.stdin, flush=True)
        await_line("Finished")
        print("second", file=server.stdin, flush=True)
        await_line("second!")

    def test_certificates_that_have_vanished_are_named(self):
        self.write("mote-data/fs/ca.pem", certificate()[0].read_bytes())
        port = serve_tcp(self, shout, tls_context())
        self.execute(f'fileDelete("/ca.pem"); tlsConnect("localhost", {port});', "--set=net.tls.ca=mote-data/fs/ca.pem")
        self.assert_logged("cannot read the trusted certificates: No such file")

    def test_refusals(self):
        misnamed = serve_tcp(self, shout, tls_context("DNS:elsewhere"))
        for port, setting, result, logged in [
                (misnamed, "timeout=5s", "-1", "self-signed certificate; add its issuer"),
                (misnamed, f"tls.ca={certificate('DNS:elsewhere')[0]}", "-1", "IP address mismatch"),
                (misnamed, "tls.insecure=127.0.0.0/8", "0", ""),
                (serve_tcp(self, lambda peer: peer.sendall(b"220 plain text\r\n")), "timeout=5s", "-1", "has failed"),
                (silent_port(self), "timeout=50ms", "-1", "does not answer the handshake")]:
            self.assertEqual(self.execute(f'print(tlsConnect("127.0.0.1", {port}));', f"--set=net.{setting}"), result)
            self.assert_logged(logged)


class UdpTest(SocketsTest):
    def setUp(self):
        super().setUp()
        self.peer = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        self.peer.settimeout(SECONDS)

    def test_sending_anywhere(self):
        self.peer.bind(("127.0.0.1", 0))
        port = self.peer.getsockname()[1]
        self.assertEqual(self.execute(f"""int a[] = {{0, 255, 1}};
            print(udp(6, "localhost", {port}, "text")); print(udp(7, "127.0.0.1", {port}, a, 2));
            print(udp(6, "127.0.0.1", 0, "")); print(udp(8, 0, 60)); print(udp(9, "127.0.0.1", 1)); udp(2, "a");
            """), "1, 1, 0, 1, 0")
        self.assertEqual([self.peer.recv(99), self.peer.recv(99)], [b"text", b"\0\xff"])
        self.assert_logged("there is no port 0", "is no multicast address", "nobody to answer")

    def test_a_port_of_its_own(self):
        port = free_port(socket.SOCK_DGRAM)
        self.peer.bind(("127.0.0.2", port))
        self.launch(f"udp(0, {port});", """void Every50ms() {
            char text[6]; char from[20]; int count = udp(1, text);
            if (count == 0) return;
            udp(4, from); sprintf(b, "%d %s %s %d", count, text, from, udp(5));
            udp(2, b); udp(3, from, "again");
        }""")
        self.peer.sendto(b"x" * 60000, ("127.0.0.1", port))
        self.assertEqual([self.peer.recvfrom(99) for _ in range(2)],
                         [(text, ("127.0.0.1", port)) for text in [b"5 xxxxx 127.0.0.2 %d" % port, b"again"]])
