"""The server: its protocol, its limits, and clients that misbehave."""
import socket
import subprocess

from running import wait_until
from servers import free_port
from visiting import WebTest

ECHO = """char b[300];
void WebOn() { while (webHandler() == 2) delay(100); webArg("plain", b); webSend("got "); webSend(b); }
int main() { webOn(1, "/echo"); webOn(2, "/never"); return 0; }"""


class ProtocolTest(WebTest):
    def test_curl_reaches_a_command_and_an_endpoint_of_a_run(self):
        port = free_port()
        self.write("p.tc", ECHO)
        process = self.start("run", "p.tc", "--set", f"web.listen=127.0.0.1:{port}")
        self.assertIn(f"the pages are at http://127.0.0.1:{port}/", process.stderr.readline())
        for path, options, reply in [("cm?cmnd=Power%20on", [], '{"POWER":"ON"}'), ("echo", ["-d", "tea"], "got tea")]:
            self.assertEqual(subprocess.check_output(["curl", "-sS", "--noproxy", "*", *options,
                                                      f"http://127.0.0.1:{port}/{path}"], text=True), reply)
        process.terminate()
        self.assertEqual(process.wait(), 0)

    def test_pipelined_chunked_and_split_requests_are_answered_in_order(self):
        self.serve_pages(ECHO)
        requests = (b"POST /echo HTTP/1.1\r\nContent-Length: 3\r\n\r\none\r\n"
                    b"GET /cm?cmnd=Var1+two HTTP/1.1\r\n\r\n"
                    b"POST /echo HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nth\r\n3\r\nree\r\n0\r\n\r\n"
                    b"HEAD /echo HTTP/1.1\r\n\r\n")
        for size in len(requests), 1:
            client = self.dial()
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for at in range(0, len(requests), size):
                client.sendall(requests[at:at + size])
            client.shutdown(socket.SHUT_WR)
            bodies = [reply.split(b"\r\n\r\n")[1] for reply in self.rest_of(client).split(b"HTTP/1.1 200 OK")[1:]]
            self.assertEqual(bodies, [b"got one", b'{"Var1":"two"}', b"got three", b""])

    def test_an_old_client_gets_no_chunks_and_a_patient_one_is_told_to_go_on(self):
        self.put("a.csv", "head\n2026-01-01,1\n")
        self.serve_pages(ECHO)
        reply = self.rest_of(self.dial(b"GET /ufs/a.csv@2026-01-01_2026-01-02 HTTP/1.0\r\n\r\n"))
        self.assertTrue(reply.endswith(b"Connection: close\r\n\r\nhead\n2026-01-01,1\n"), reply)
        client = self.dial(b"POST /echo HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n"
                           b"Connection: close\r\n\r\n")
        self.assertEqual(client.recv(100), b"HTTP/1.1 100 Continue\r\n\r\n")
        client.sendall(b"ok")
        self.assertTrue(self.rest_of(client).endswith(b"got ok"))

    def test_bad_and_oversized_requests_are_refused_with_the_reason(self):
        self.serve_pages(ECHO)
        post = b"POST /echo HTTP/1.1\r\n"
        for request, status, reason in [
                (b"\x16\x03\x01\x02\x00\r\n\r\n", 400, b"no HTTP request"),
                (b"GET echo HTTP/1.1\r\n\r\n", 400, b"starts with /"),
                (post + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\nab", 400, b"no HTTP request"),
                (post + b"Content-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n", 400, b"no HTTP request"),
                (post + b"Transfer-Encoding: gzip\r\n\r\n", 400, b"only transfer encoding"),
                (b"GET /" + b"a" * 20000, 431, b"16 kB"),
                (post + b"A: b\r\n" * 4000 + b"\r\n", 431, b"16 kB"),
                (post + b"Content-Length: 262145\r\n\r\n" + b"a" * 262145, 413, b"262144 bytes"),
                (post + b"Transfer-Encoding: chunked\r\n\r\n" + (b"10000\r\n" + b"a" * 65536 + b"\r\n") * 5,
                 413, b"262144"),
                (b"POST /tc_upload HTTP/1.1\r\nContent-Length: 9000000\r\n\r\n", 413, b"8388608 bytes"),
                (b"GET /nothing HTTP/1.0\r\n\r\n", 404, b"nothing at this path")]:
            with self.subTest(request[:60]):
                reply = self.rest_of(self.dial(request))
                self.assertTrue(reply.startswith(b"HTTP/1.1 %d " % status), reply)
                self.assertIn(reason, reply)
        self.assertEqual(self.fetch("/echo", "x" * 262144), "got " + "x" * 299)

    def test_assets_are_validated_by_their_tag(self):
        self.serve_pages()
        self.assertIn("CodeMirror", self.fetch("/assets/ide.js"))
        self.assertEqual(self.fetch("/assets/ide.js", status=304, If_None_Match=self.response.headers["ETag"]), "")


class SlowClientTest(WebTest):
    def test_silence_a_stalled_request_and_a_stalled_program_each_have_a_limit(self):
        self.serve_pages(ECHO, web={"idle_time": "300ms"})
        clients = [self.dial(sent) for sent in [b"", b"GET /ec", b"POST /echo HTTP/1.1\r\nContent-Length: 5\r\n\r\nab",
                                                b"GET /never HTTP/1.1\r\n\r\n"]]
        self.assertEqual([self.rest_of(client)[9:12] for client in clients], [b"", b"408", b"408", b"504"])

    def test_clients_that_neither_finish_nor_read_hold_up_no_one(self):
        self.put("large", bytes(30 << 20))
        self.serve_pages(ECHO, web={"idle_time": "1h"})
        readers = [self.dial(b"GET /ufs/large HTTP/1.0\r\n\r\n") for _ in range(3)]
        waiting = [self.dial(b"POST /echo HTTP/1.0\r\nContent-Length: 3\r\n\r\n") for _ in range(200)]
        self.assertEqual(self.fetch("/echo", "me"), "got me")
        for number, client in enumerate(waiting):
            client.sendall(b"%03d" % number)
        self.assertEqual([self.rest_of(client)[-3:] for client in waiting], [b"%03d" % number for number in range(200)])
        self.assertEqual(len(self.rest_of(readers[0]).split(b"\r\n\r\n", 1)[1]), 30 << 20)

    def test_at_the_limit_the_longest_silent_connection_makes_room(self):
        self.serve_pages(ECHO, web={"connections": 3, "idle_time": "1h"})
        silent = [self.dial() for _ in range(3)]
        self.assertEqual(self.fetch("/echo", "me"), "got me")
        self.assertEqual(self.rest_of(silent[0]), b"")
        for _ in range(3):
            self.dial(b"GET /never HTTP/1.1\r\n\r\n")
            self.ask("TinyC")
        self.assertEqual(self.rest_of(self.dial())[9:12], b"503")

    def test_an_interrupted_upload_leaves_the_old_file(self):
        self.put("kept.txt", "old")
        self.serve_pages()
        client = self.dial(b"POST /tc_api?cmd=writefile&path=/kept.txt HTTP/1.1\r\nContent-Length: 100\r\n\r\nnew")
        wait_until(lambda: len(list((self.data / "fs").iterdir())) == 2, "the draft")
        self.assertEqual(self.api("listfiles")["files"], [{"name": "kept.txt", "size": 3}])
        client.close()
        wait_until(lambda: len(list((self.data / "fs").iterdir())) == 1, "the draft's end")
        self.assertEqual(self.stored("kept.txt"), b"old")


class ListeningTest(WebTest):
    def test_a_wrong_or_taken_address_is_an_error(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            for address, reason in [("8o8o", "write ADDRESS:PORT"), ("pi:80", "'pi' is no address in numbers"),
                                    ("127.0.0.1:70000", "write ADDRESS:PORT"),
                                    (f"127.0.0.1:{taken.getsockname()[1]}", "Address already in use")]:
                self.run_program(ECHO, "--set", f"web.listen={address}", status=78)
                self.assert_logged("web.listen is wrong", reason)

    def test_without_a_listener_a_run_ends_by_itself(self):
        for options in ["--virtual-time"], ["--set", "web.listen=none"]:
            self.run_program(ECHO, *options)
            self.assertEqual(self.log, "")

    def test_the_pack_is_reloaded_under_open_connections(self):
        port = free_port()
        self.serve_pages(ECHO, web={"listen": f"127.0.0.1:{port}"})
        clients = [self.dial(b"GET /never HTTP/1.0\r\n\r\n"),
                   self.dial(b"POST /tc_api?cmd=writefile&path=/a HTTP/1.1\r\nContent-Length: 100\r\n\r\nnew")]
        self.fetch("/tc")
        self.do("PackReload web")
        self.assertEqual([self.rest_of(client)[9:12] for client in clients], [b"500", b""])
        self.value(0, "b")
        self.assertEqual(self.fetch("/echo", "again"), "got again")
        self.assertEqual([file.name for file in (self.data / "fs").iterdir()], ["p0.tc"])
