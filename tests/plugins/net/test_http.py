"""HTTP and HTTPS against local servers."""
import itertools
import json
import socket
import threading
import time

from running import SECONDS, ProgramTest
from servers import WebServer, certificate, free_port, program, silent_port, tls_context


def dripping():
    while True:
        yield b"x"
        time.sleep(0.02)


def answer(request):
    path, _, target = request.path.partition("?to=")
    if path[1:].isdigit():
        return int(path[1:]), b"moved", *([("Location", target)] if target else [])
    return {"/endless": (200, itertools.repeat(b"y" * 4096)), "/slow": (200, dripping()),
            "/short": (200, b"half", ("Content-Length", 99)), "/loop": (302, b"", ("Location", "/loop")),
            "/large": (200, bytes(range(256)) * 4000)}.get(path, (200, b"hello"))


class HttpTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.server = WebServer(self, answer)

    def execute(self, body, *settings, rest=""):
        """URL in the body is the server's. Returns the printed lines with ", " between them."""
        source = program(body, rest).replace("URL", self.server.url)
        return ", ".join(self.run_program(source, *[s if s[0] == "-" else f"--set={s}" for s in settings]))

    def get(self, url, *settings):
        return self.execute(f'print(httpGet("{url}", b)); say(b);', *settings)


class RequestsTest(HttpTest):
    def test_get_and_post_with_headers_for_one_request(self):
        self.assertEqual(self.execute('httpHeader("X-Key", "a b"); httpHeader("Content-Type", "application/json");'
                                      'print(httpPost("URL/p?a=1 2", "{}", b)); print(httpGet("URL", b)); say(b);'),
                         "5, 5, hello")
        self.assertEqual([(r.command, r.path, r.body, r.headers["X-Key"], r.headers["Content-Type"])
                          for r in self.server.requests],
                         [("POST", "/p?a=1%202", b"{}", "a b", "application/json"), ("GET", "/", b"", None, None)])

    def test_results(self):
        for url, printed, logged in [
                (f"localhost:{self.server.port}/a", "5, hello", ""), ("URL/404", "-404, ", ""),
                ("URL/302?to=/a", "5, hello", ""), ("URL/loop", "-1, ", "redirects more than 5 times"),
                ("URL/short", "-1, ", "127.0.0.1: "), (f"http://127.0.0.1:{free_port()}", "-1, ", "connect"),
                ("URL/endless", "199, " + "y" * 199, "cut to the array's 199"), ("http://", "-1, ", "is not valid"),
                ("file:///etc/hostname", "-1, ", "only http and https"), ("", "-1, ", "is not valid"),
                ("URL/302?to=file:///etc/hostname", "-1, ", "only http and https")]:
            with self.subTest(url):
                self.assertEqual(self.get(url), printed)
                self.assert_logged(logged)

    def test_a_slow_body_ends_at_the_limit(self):
        self.assertEqual(self.get("URL/slow", "net.timeout=200ms"), "-1, ")
        self.assert_logged("has taken too long")

    def test_line_breaks_add_no_header(self):
        self.assertEqual(self.execute(r'httpHeader("A", "1\r\nEvil: 1"); httpHeader("B\nEvil", "1");'
                                      r'httpHeader("Evil: 1", "1"); print(httpGet("URL/", b));'
                                      r'print(httpGet("URL/ HTTP/1.1\r\nEvil: 1", b));'), "5, -1")
        self.assertEqual([list(seen.headers) for seen in self.server.requests], [["Host", "User-Agent", "Accept"]])

    def test_headers_do_not_follow_a_redirect_to_another_server(self):
        other = WebServer(self, answer)
        self.execute(f'httpHeader("X-Key", "k"); httpPost("URL/307?to=/303?to={other.url}", "data", b);')
        self.assertEqual([(r.command, r.headers["X-Key"]) for r in self.server.requests + other.requests],
                         [("POST", "k"), ("POST", "k"), ("GET", None)])

    def test_only_allowed_hosts_are_reached(self):
        named = f"http://localhost:{self.server.port}"
        for allowed, url, is_reached in [
                ("127.0.0.0/8", named, True), ("LocalHost", named, True), ("localhost", "URL", False),
                ("127.0.0.2", named, False), ("*.localhost", named, False), ("127.0.0.2/31", "URL", False),
                ("localhost", f"{named}/302?to=URL", False)]:
            with self.subTest(allowed + url):
                self.assertEqual(self.get(url, f"net.allow={allowed}"), "5, hello" if is_reached else "-1, ")
                self.assertEqual("add it to net.allow" not in self.log, is_reached)

    def test_an_empty_list_allows_nothing(self):
        self.write("m.yaml", "extends: full\npacks: {net: {allow: []}}\n")
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        port = listener.getsockname()[1]
        self.server.url = f"http://127.0.0.1:{port}"
        self.assertEqual(self.execute(f"""print(httpGet("URL", b)); print(fileDownload("/a", "URL"));
            print(tcpConnect("127.0.0.1", {port})); print(tlsConnect("127.0.0.1", {port}));
            print(udp(6, "127.0.0.1", {port}, "a")); print(mailSend("[127.0.0.1:{port}:::a@b:c@d:e]"));
            tasmCmd("WebSend [127.0.0.1:{port}] a", b); say(b);""", "--manifest=m.yaml"),
                         '-1, -1, -1, -1, 0, 2, {"WebSend":"Connect failed"}')
        self.assert_logged("programs may not reach 127.0.0.1; add it to net.allow")
        listener.setblocking(False)
        self.assertRaises(BlockingIOError, listener.accept)

    def test_certificates_are_verified(self):
        good, misnamed = (WebServer(self, answer, tls_context(*names)).url for names in [[], ["DNS:elsewhere"]])
        for url, setting, is_reached in [
                (good, "net.timeout=5s", False), (good, f"net.tls.ca={certificate()[0]}", True),
                (misnamed, f"net.tls.ca={certificate('DNS:elsewhere')[0]}", False),
                (misnamed, "net.tls.insecure=127.0.0.1", True), (misnamed, "net.tls.insecure=other", False)]:
            with self.subTest(setting):
                self.assertEqual(self.get(url, setting), "5, hello" if is_reached else "-1, ")
                self.assertEqual("net.tls.insecure" not in self.log, is_reached)

    def test_web_send(self):
        host = f"127.0.0.1:{self.server.port}"
        commands = [f"[{host},admin:s3&cret] Power on", f"[{host}] /a?b=1", f"[127.0.0.1:{free_port()},a:s3&cret] b"]
        printed = self.execute("".join(f'tasmCmd("WebSend {command}", b); say(b);' for command in commands))
        self.assertEqual(printed, '{"WebSend":"Done"}, {"WebSend":"Done"}, {"WebSend":"Connect failed"}')
        self.assertEqual([request.path for request in self.server.requests],
                         ["/cm?user=admin&password=s3%26cret&cmnd=Power%20on", "/a?b=1"])
        self.assertNotIn("cret", self.log)


class WaitingTest(HttpTest):
    def test_a_request_holds_up_only_its_caller(self):
        """The first request is answered only when a callback of the same program has made another."""
        second = threading.Event()

        def answer_in_turn(request):
            second.set() if request.path == "/second" else second.wait(SECONDS)
            return 200, request.path.encode()

        self.server = WebServer(self, answer_in_turn)
        self.assertEqual(self.execute('spawnTask("first");', "--for=1s", rest="""int ticks;
            void first() { httpGet("URL/first", b); say(b); }
            void Every50ms() { char own[20]; if (++ticks == 4) httpGet("URL/second", own); }"""), "/first")

    def test_virtual_time_waits_for_a_real_server(self):
        self.server = WebServer(self, lambda request: time.sleep(0.2) or (200, b"late"))
        self.assertEqual(self.execute('delay(3600000); httpGet("URL", b); say(b); print(tasm_uptime / 10);',
                                      "--virtual-time"), "late, 360")

    def test_a_run_can_end_while_it_waits(self):
        url = f"http://127.0.0.1:{silent_port(self)}"
        self.assertEqual(self.execute('spawnTask("a"); spawnTask("c"); delay(50); killTask("a");', "--for=200ms",
                                      "net.timeout=1h", rest=f"""void a() {{ httpGet("{url}", b); say("a"); }}
                                      void c() {{ fileDownload("/f", "{url}"); say("c"); }}"""), "")
        self.assertEqual(list((self.data / "fs").iterdir()), [])


class DownloadsTest(HttpTest):
    def test_a_download_replaces_the_file(self):
        file = self.write("mote-data/fs/f.bin", "old")
        self.assertEqual(self.execute('print(fileDownload("/f.bin", "URL/302?to=/large"));'), "200")
        self.assertEqual(file.read_bytes(), bytes(range(256)) * 4000)

    def test_a_failed_one_leaves_it(self):
        file = self.write("mote-data/fs/f.bin", "old")
        for path, result, logged in [("404", "404", ""), ("short", "-1", "127.0.0.1: "), ("slow", "-1", "too long"),
                                     ("endless", "-1", "limits.file_size")]:
            with self.subTest(path):
                self.assertEqual(self.execute(f'print(fileDownload("/f.bin", "URL/{path}"));', "limits.file_size=64kB",
                                              f"net.transfer_time={'200ms' if path == 'slow' else '1m'}"), result)
                self.assert_logged(logged)
                self.assertEqual([(path, path.read_text()) for path in file.parent.iterdir()], [(file, "old")])

    def test_it_stays_inside_the_folder(self):
        outside = self.write("outside", "mine")
        (self.data / "fs").mkdir(parents=True)
        (self.data / "fs/link").symlink_to(self.folder)
        self.execute('fileDownload("/../../outside", "URL"); fileDownload("/link/outside", "URL");')
        self.assertEqual(outside.read_text(), "mine")


class PowerwallTest(HttpTest):
    def test_it_logs_in_when_it_has_to(self):
        logins = []

        def gateway(request):
            if request.path == "/api/login/Basic":
                logins.append(json.loads(request.body))
                return (200, b'{"token":"t%d"}' % len(logins)) if logins[-1]["password"] == "p,w" else (401, b"")
            if request.headers["Cookie"] != f"AuthCookie=t{max(len(logins), 2)}":
                return 401, b""
            return 200, b'{"site":{"power":-12.5,"name":"Home"},"SN123":{"power":7}}'

        host = f"127.0.0.1:{WebServer(self, gateway, tls_context()).port}"
        printed = self.execute(f"""
            print(pwlRequest("/api/x")); pwlRequest("@D{host},me@example.org,p,w"); pwlRequest("@CSN123,SN456");
            pwlBind(&site, "site#power");
            print(pwlRequest("/api/x")); print(pwlRequest("/api/x")); print(pwlRequest("/api/x"));
            sprintf(b, "%.1f %.0f %.0f %.0f", site, pwlGet("PW_CTS1#power"), pwlGet("power[2]"), pwlGet("no")); say(b);
            print(pwlStr("site#name", b)); say(b);
            pwlRequest("@D{host},me@example.org,s3cret"); print(pwlRequest("/api/x"));
            """, "net.tls.insecure=127.0.0.1", rest="float site;")
        self.assertEqual(printed, "-1, -1, 0, 0, -12.5 7 7 0, 4, Home, -1")
        self.assertEqual(logins[:2], [{"username": "customer", "email": "me@example.org", "password": "p,w"}] * 2)
        self.assertEqual(len(logins), 3)
        self.assert_logged("answers the login with 401")
        self.assertNotIn("s3cret", self.log)
