"""FTP, against a small server that keeps its files in memory."""
import random
import socket

from running import SECONDS, ProgramTest, wait_until
from servers import free_port, program, serve_tcp, silent_port


class FtpServer:
    """`replies` has what it says to a command in place of following it. With None it hangs up."""

    def __init__(self, test):
        self.files, self.heard, self.replies, self.last_word = {}, [], {}, "226 Done"
        self.port = serve_tcp(test, self.talk)

    def talk(self, peer):
        def say(text):
            peer.sendall(text.encode() + b"\r\n")

        say("220-Welcome\r\n 220 is not the end\r\n220 Ready")
        with peer.makefile() as lines, socket.create_server(("127.0.0.1", 0)) as self.passive:
            self.passive.settimeout(SECONDS)
            for line in lines:
                self.heard.append(line.strip())
                verb, _, name = line.strip().partition(" ")
                if (reply := self.replies[verb] if verb in self.replies else self.follow(verb, name, say)) is None:
                    return
                say(reply)
                if reply.endswith("Bye"):
                    return

    def follow(self, verb, name, say):
        port = self.passive.getsockname()[1]
        if verb in ("RETR", "SIZE", "DELE", "RNFR") and name not in self.files:
            return "550 No such file"
        if verb in ("RETR", "NLST", "STOR", "APPE"):
            return self.transfer(verb, name, say)
        if verb in ("DELE", "RNFR"):
            self.taken = self.files.pop(name)
        if verb == "RNTO":
            self.files[name] = self.taken
        return {"USER": "331 Password", "PASS": "230 In" if name == "s3cret" else "530 Wrong", "RNFR": "350 To where",
                "SIZE": f"213 {len(self.files.get(name, ''))}", "EPSV": f"229 Passive (|||{port}|)",
                "PASV": f"227 Passive (0,0,0,0,{port >> 8},{port & 255})", "QUIT": "221 Bye"}.get(verb, "200 Yes")

    def transfer(self, verb, name, say):
        say("150 Go")
        with self.passive.accept()[0] as data, data.makefile("rb") as incoming:
            if verb in ("RETR", "NLST"):
                data.sendall(self.files[name] if verb == "RETR" else "".join(f"{n}\r\n" for n in self.files).encode())
            else:
                self.files[name] = (self.files.get(name, b"") if verb == "APPE" else b"") + incoming.read()
        return self.last_word


class FtpTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.server = FtpServer(self)

    def session(self, body, *options, password="s3cret", port=None, rest=""):
        login = f'print(ftpOpen("127.0.0.1:{port or self.server.port}", "me", "{password}"));'
        return " ".join(self.run_program(program(login + body, rest), *options))

    def test_files_go_there_and_back_in_both_kinds_of_time(self):
        content = random.Random(1).randbytes(300_000)
        self.write("mote-data/fs/big.bin", content)
        for options in [], ["--virtual-time"]:
            self.assertEqual(self.session("""print(ftpPut("/a b", "/big.bin", 0)); print(ftpPutStr("/a b", "end", 1));
                print(ftpSize("/a b")); print(ftpGet("/a b", "/back.bin"));""", *options), "0 300000 3 300003 300003")
            self.assertEqual((self.data / "fs/back.bin").read_bytes(), content + b"end")
        self.assertEqual(self.server.heard.count("USER me"), 2)

    def test_texts_and_housekeeping(self):
        self.server.files = {"/old": b"0123456789", "/gone": b""}
        self.assertEqual(self.session("""char few[5]; print(ftpRename("/old", "/new")); print(ftpDelete("/gone"));
            print(ftpMkdir("/logs")); print(ftpGetStr("/new", few)); say(few); print(ftpPutStr("/empty", "", 0));
            print(ftpList("/", b)); printString(b); ftpClose(); print(ftpSize("/new"));"""),
                         "0 0 0 0 4 0123 0 2 /new /empty -10")
        self.assert_logged("cut to the array's 4 characters", "call ftpOpen first")
        self.assertIn("MKD /logs", self.server.heard)

    def test_each_failure_has_its_number(self):
        self.server.files = {"/a": b"new"}
        for replies, call, printed in [({"EPSV": "500 What"}, 'ftpGetStr("/a", b)', "3"),
                                       ({"EPSV": "500 What", "PASV": "425 No"}, 'ftpGetStr("/a", b)', "-4"),
                                       ({"EPSV": f"229 (|||{free_port()}|)"}, 'ftpGetStr("/a", b)', "-5"),
                                       ({"NLST": "550 No files found"}, 'ftpList("/", b)', "0"),
                                       ({"SIZE": None}, 'ftpSize("/a")', "-1"),
                                       ({}, 'ftpRename("/none", "/b")', "-6"),
                                       ({}, 'ftpDelete("/x\\r\\nDELE /a")', "-6"),
                                       ({}, 'ftpPut("/a", "/none", 0)', "-8"),
                                       ({}, 'ftpGet("/a", "/../outside")', "-8")]:
            with self.subTest(call, replies=replies):
                self.server.replies = replies
                self.assertEqual(self.session(f"print({call});"), f"0 {printed}")
        self.assertEqual(self.server.files, {"/a": b"new"})

    def test_a_login_that_fails(self):
        self.assertEqual(self.session('print(ftpSize("/a"));', password="guess"), "-3 -3")
        self.assert_logged("530 Wrong")
        self.assertNotIn("guess", self.log)
        self.assertEqual(self.session("", port=free_port()), "-1")
        self.assertEqual(self.session("", "--set=net.timeout=50ms", port=silent_port(self)), "-1")
        self.assert_logged("has taken too long")
        self.assertEqual(self.session("", "--set=net.allow=example.org"), "-1")
        self.assert_logged("net.allow")

    def test_a_download_that_is_unconfirmed_or_too_large_leaves_the_file(self):
        kept = self.write("mote-data/fs/kept", "old")
        self.server.files, self.server.last_word = {"/a": b"x" * 5000}, "451 Disk error"
        self.assertEqual(self.session('print(ftpGet("/a", "/kept"));'), "0 -7")
        self.assertEqual(self.session('print(ftpGet("/a", "/kept"));', "--set=limits.file_size=2kB"), "0 -8")
        self.assertEqual([(path.name, path.read_text()) for path in kept.parent.iterdir()], [("kept", "old")])

    def test_it_logs_in_again_after_the_server_has_hung_up(self):
        self.server.replies = {"MKD": "257 Made\r\n421 Bye"}
        self.assertEqual(self.session('print(ftpMkdir("/a")); delay(20); print(ftpMkdir("/b"));'), "0 0 0")
        self.assertEqual(self.server.heard.count("USER me"), 2)

    def test_a_second_task_finds_the_session_busy(self):
        def answer_when_refused(verb, name, say):
            if verb == "MKD":
                wait_until((self.data / "fs/refused").exists, "the second task")
            return follow(verb, name, say)

        follow, self.server.follow = self.server.follow, answer_when_refused
        both = 'void Make() { print(ftpMkdir("/a")); ftpClose(); fileMkdir("/refused"); }'
        self.assertEqual(self.session('spawnTask("Make"); Make();', rest=both), "0 -9 0")
