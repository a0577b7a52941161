"""Serial ports on files, ptys and TCP servers."""
import os
import random
import select
import socket
import threading
import zlib

from boards import LiveBoardTest, SimulationTest
from running import SECONDS, wait_until

ECHO = "void Every50ms() { while (serialAvailable(0)) serialWriteByte(0, serialRead(0) + 1); }"


def receive(descriptor, count):
    data = b""
    while len(data) < count and select.select([descriptor], [], [], SECONDS)[0]:
        data += os.read(descriptor, count - len(data))
    return data


class SimulatedPortTest(SimulationTest):
    def test_a_file_arrives_at_the_baud_rate_with_its_framing_bits(self):
        self.write("capture", bytes(range(120)))
        for config, count in (3, 60), (15, 50):
            self.assertEqual(self.simulate(f"""int h = serialBegin(3, -1, 1200, {config}, 256); delay(501);
                print(serialAvailable(h)); print(serialRead(h)); delay(5000); print(serialAvailable(h));""",
                                           "serial: {3: capture}"), f"{count}, 0, 119")

    def test_a_file_is_played_once_and_whole_whatever_the_buffer_and_the_back_end(self):
        self.write("capture", b"x" * 10_000)
        for backend in "sim", "linux":
            self.assertEqual(self.simulate("""int count;
                for (int round = 0; round < 20; round++) {
                    int h = serialBegin(3, -1, 115200, 3, 64); delay(1000);
                    if (round == 0) print(serialAvailable(h));
                    while (serialRead(h) >= 0) count++;
                }
                print(count);""", f"{{backend: {backend}, serial_buffer: 2048, serial: {{3: capture}}}}"), "64, 10000")

    def test_a_block_is_read_up_to_the_count_the_array_and_what_waits(self):
        self.write("capture", bytes([0, 255, 2, 3, 4, 5, 6]))
        self.assertEqual(self.simulate("""int h = serialBegin(3, -1, 9600, 3, 64); int b[4]; delay(100);
            print(serialReadArray(h, b, -1)); print(serialReadArray(h, b, 2)); print(b[1]);
            print(serialReadArray(h, b, 99)); print(serialReadArray(h, b, 4)); print(b[0]);
            print(serialReadArray(h, b, 4)); print(serialReadArray(2, b, 4));""", "serial: {3: capture}"),
                         "0, 2, 255, 4, 1, 6, 0, 0")

    def test_a_wire_joins_one_port_to_another(self):
        self.assertEqual(self.simulate("""int out = serialBegin(-1, 1, 9600, 3, 64);
            int in = serialBegin(2, -1, 9600, 3, 64); serialWrite(out, "hello");
            while (serialAvailable(in) < 5) { }
            print(serialRead(in)); print(millis() >= 5 && millis() < 20);""", "wires: [[1, 2]]"), "104, 1")

    def test_text_for_a_port_that_is_not_open_is_printed_and_bytes_are_dropped_with_a_warning(self):
        self.assertEqual(self.simulate("""serialPrint(0, "a"); serialPrintInt(-1, 1); serialPrintln(7, "b");
            serialWriteByte(0, 65); print(serialRead(0)); print(serialAvailable(0));"""), "a1b, -1, 0")
        self.assert_logged("no serial port has the handle 0")


class LivePortTest(LiveBoardTest):
    def open_far_end(self):
        descriptor = os.open(self.folder / "tty", os.O_RDWR | os.O_NOCTTY)
        self.addCleanup(os.close, descriptor)
        return descriptor

    def test_a_pty_stays_connected_while_its_program_restarts(self):
        self.serve_board(f"serial: {{3: 'pty://{self.folder}/tty'}}")
        far_end = None
        for _ in range(2):
            self.launch("print(serialBegin(3, 1, 9600, 3, 64));", ECHO)
            self.expect("0")
            far_end = far_end or self.open_far_end()
            os.write(far_end, b"HAL\r\0")
            self.assertEqual(receive(far_end, 5), b"IBM\x0e\1")
        self.stop_daemon(self.daemon)
        self.assertFalse((self.folder / "tty").is_symlink())

    def test_no_byte_of_a_flood_is_lost_while_another_slot_computes(self):
        data = random.Random(4).randbytes(300_000)
        self.serve_board(f"serial: {{3: 'pty://{self.folder}/tty'}}")
        self.launch("while (1) { }", slot=1)
        self.launch(f"""print(serialBegin(3, 1, 1000000, 3, 2048)); int a = 1; int s;
            for (int left = {len(data)}; left > 0;) {{
                int byte = serialRead(0);
                if (byte < 0) {{ delay(1); continue; }}
                a = (a + byte) % 65521; s = (s + a) % 65521; left--;
            }}
            print(s); print(a);""")
        self.expect("0")
        with open(self.open_far_end(), "wb", closefd=False) as far_end:
            far_end.write(data)
        self.expect("%d, %d" % divmod(zlib.adler32(data), 1 << 16))

    def plug_in(self):
        """As udev does for a USB adapter."""
        far_end, near_end = os.openpty()
        (self.folder / "tty").symlink_to(os.ttyname(near_end))
        return far_end, near_end

    def test_an_adapter_that_vanishes_is_opened_again_with_one_line_each_way(self):
        self.serve_board("{backend: linux, serial: {3: tty}}")
        ends = self.plug_in()
        self.launch("print(serialBegin(3, 1, 9600, 3, 64));", ECHO)
        self.expect("0")
        for times in 1, 2:
            (self.folder / "tty").unlink()
            list(map(os.close, ends))
            wait_until(lambda: self.daemon_log().count("is gone") == times, "the loss")
            self.launch("delay(1200); print(1);", slot=1)
            self.expect("1")
            ends = self.plug_in()
            wait_until(lambda: self.daemon_log().count("is back") == times, "the return")
            os.write(ends[0], b"a")
            self.assertEqual(receive(ends[0], 1), b"b")
        self.assertEqual(self.daemon_log().count(f"{self.folder}/tty"), 4, self.daemon_log())
        list(map(os.close, ends))

    def listen(self):
        server = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        server.settimeout(SECONDS)
        self.serve_board(f"serial: {{3: 'tcp://127.0.0.1:{server.getsockname()[1]}'}}")
        return server

    def test_a_tcp_server_is_called_again_when_it_hangs_up(self):
        server = self.listen()
        self.launch("print(serialBegin(3, 1, 9600, 3, 64));", ECHO)
        self.expect("0")
        for _ in range(2):
            with server.accept()[0] as peer:
                peer.sendall(b"HAL")
                self.assertEqual(receive(peer.fileno(), 3), b"IBM")
        server.close()
        self.launch("print(serialBegin(3, 1, 9600, 3, 64));")
        self.expect("-1")
        self.expect_log("Connection refused; start the server")

    def test_a_peer_that_reads_late_holds_up_only_the_writer_and_gets_every_byte(self):
        server = self.listen()
        self.launch("""char block[10000]; serialBegin(3, 1, 9600, 3, 64); print("writing");
            for (int i = 0; i < 2000; i++) serialWriteBytes(0, block, 10000);
            serialClose(0); print("written");""")
        self.expect("writing")
        self.launch('delay(200); print("meanwhile");', slot=1)
        self.expect("meanwhile")
        with server.accept()[0] as peer, peer.makefile("rb") as stream:
            self.assertEqual(len(stream.read()), 20_000_000)
        self.expect("written")

    def test_what_a_program_writes_just_before_it_ends_arrives(self):
        server = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        got = []

        def take():
            with server.accept()[0] as peer, peer.makefile("rb") as stream:
                got.append(stream.read())

        thread = threading.Thread(target=take, daemon=True)
        thread.start()
        self.run_main('serialPrintln(serialBegin(3, 1, 9600, 3, 64), "bye");', "--set",
                      f"gpio.serial.3=tcp://127.0.0.1:{server.getsockname()[1]}")
        thread.join(SECONDS)
        self.assertEqual(got, [b"bye\r\n"])
