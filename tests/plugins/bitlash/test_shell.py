"""`mote shell` in a terminal and from a pipe, and the prompt over TCP."""
import socket
import time

import pexpect
from running import MOTE, SECONDS, ProgramTest
from servers import free_port
from serving import DaemonTest


class TerminalTest(ProgramTest):
    def open_shell(self, prompt="> "):
        self.shell = pexpect.spawn(str(MOTE), ["shell"], cwd=self.folder, timeout=SECONDS, encoding="utf-8",
                                   env={**self.environment, "TERM": "xterm"})
        self.addCleanup(self.shell.close, force=True)
        self.shell.delaybeforesend = None
        self.shell.expect_exact("bitlash here!")
        self.shell.expect_exact(prompt)
        return self.shell.before

    def type(self, keys, *shown, prompt="> "):
        self.shell.send(keys)
        for text in *shown, prompt:
            self.shell.expect_exact(text)

    def test_editing_history_and_completion(self):
        self.open_shell()
        self.type("print 2+2\r", "\n4\r\n")
        self.type("\x15\x7f\x7f*21\r", "\n42\r\n")
        self.type('rint "ü"\x01p\r', "\nü\r\n")
        self.type("function greeting {print 1+1}\r", "saved")
        self.type("gree\t\r", "\n2\r\n")
        self.type("print strle\t(\"abc\")\r", "\n3\r\n")
        self.type("pep\x1b[De\r", "E000:  gree ting")
        self.type("b\t", "banner", "baud")
        self.type("\x03", "^C")
        self.type('function prompt {print a,; print "$ ",}\r', "saved", prompt="0$ ")
        self.type("function startup {a=3}\r", "saved", prompt="0$ ")
        self.shell.send("\x04")
        self.shell.expect(pexpect.EOF)
        self.assertEqual(self.shell.wait(), 0)

        self.open_shell("3$ ")
        self.type("\x1b[A", prompt="function startup {a=3}")

    def test_errors_and_endless_loops_return_to_the_prompt(self):
        self.open_shell()
        self.type("a=5; d13=1\r")
        self.type("a=(\r", "error: column 4: expected a value")
        self.type("print a/0\r", "error: division by zero")
        self.type("function down {down}; down\r", "error: stack overflow")
        self.type("nothing\r", "error: there is no function 'nothing'")
        for endless in "while 1 b++", "delay(1000000)":
            self.type(f"print 6*7; {endless}\r", prompt="42")
            self.type("\x03", "^C")
        self.type("print a, b>0, d13\r", "\n5 1 1\r\n")
        self.type("function tick {c++}; run tick,50; pinmode(500,1)\r", "fault")
        self.type("print a+1; ps\r", "\n6\r\n0: tick")
        self.type("print 100+getkey, getnum+1\rA12\r", "165 13")

    def test_tasks_run_while_a_line_is_typed(self):
        self.open_shell()
        self.type('function tick {if ++n%5==0 print "tick"}; run tick,10\r', "saved")
        self.type("print 4", "tick", prompt="print 4")
        self.type("*11; m=n\x02\r", "44")
        self.type("m=n\r")
        time.sleep(0.1)
        self.type("print 70+n-m\r", "\n70\r\n")
        self.type("\x02", "tick")
        self.type("\x03", "^C")
        self.type('ps; print "no","tasks"\r', '"tasks"\r\nno tasks')


class PipeTest(ProgramTest):
    def test_lines_run_and_errors_end_only_their_own(self):
        lines = "function twice {return 2*arg(1)}\r\na=twice(4); nothing; a=0\nprint a\nprint getnum\n17\nhelp"
        printed = self.mote("shell", input=lines)
        self.assertEqual(printed[:2] + printed[-1:], ["8", "17", "function twice {return 2*arg(1)};"])
        self.assertRegex(self.log, r"\Abitlash: error: there is no function 'nothing'.*\n\Z")

    def test_tasks_go_on_after_the_input(self):
        lines = "function tick {print millis; if ++n==2 stop}\nrun tick,1000\n"
        first, second = map(int, self.mote("shell", "--virtual-time", input=lines))
        self.assertEqual(second - first, 1000)

    def test_a_manifest_without_the_language(self):
        self.mote("shell", "--manifest", "slim", input="print 1\n", status=78)
        self.assert_logged("bitlash")


class TelnetTest(DaemonTest):
    def listen(self, more=""):
        self.port = free_port()
        self.serve(f"extends: full\npacks: {{bitlash: {{listen: '127.0.0.1:{self.port}', {more}}}}}")

    def dial(self):
        return self.enterContext(socket.create_connection(("127.0.0.1", self.port), SECONDS))

    def talk(self, client, sent, until=b"> "):
        client.sendall(sent)
        received = b""
        while not (until and received.endswith(until)) and (piece := client.recv(4096)):
            received += piece
        return received

    def test_two_clients_share_the_variables(self):
        self.listen()
        first, second = self.dial(), self.dial()
        for client in first, second:
            self.assertRegex(self.talk(client, b""), rb"\Abitlash here!.*\r\n> \Z")
        self.assertEqual(self.talk(first, b"\xff\xfd\x01a=6*\xff\xfa\x18x\xff\xf07\r\0"), b"\xff\xfc\x01> ")
        self.assertEqual(self.talk(second, b"print a, 255:y\r\n"), b"42 \xff\xff\r\n> ")
        self.assertEqual(self.talk(second, b"\x15\r\n"), b"42 \xff\xff\r\n> ")
        self.talk(first, b"print 1; while 1 b++\r\n", b"1\r\n")
        self.assertEqual(self.talk(first, b"\xff\xf4\xff\xfd\x06"), b"\xff\xfb\x06^C\r\n> ")
        self.talk(first, b"print 2; a=getnum\r\n", b"2\r\n")
        first.close()
        self.assertEqual(self.talk(second, b"print a\r\n"), b"-1\r\n> ")

    def test_a_password(self):
        self.listen("password: secret")
        self.assertEqual(self.talk(self.dial(), b"secre\r\nprint 1\r\n", None),
                         b"Password: That is not the password.\r\n")
        self.assertIn(b"42\r\n", self.talk(self.dial(), b"secret\r\nprint 6*7\r\n", b"42\r\n> "))

    def test_a_request_from_a_browser_runs_nothing(self):
        self.listen()
        self.talk(self.dial(), b"POST / HTTP/1.1\r\nHost: x\r\n\r\na=1\r\n", None)
        self.assertEqual(self.ask("Bitlash print a"), {"Bitlash": "0\n"})

    def test_others_need_a_password(self):
        self.mote("serve", "--set", "bitlash.listen=0.0.0.0:2323", status=78)
        self.assert_logged("set bitlash.password")
