"""Mail, against aiosmtpd."""
import asyncio
import email
import email.policy
import itertools
import threading

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from running import SECONDS, TEST_PACKS, ProgramTest
from servers import certificate, free_port, program, serve_tcp, tls_context


class MailTest(ProgramTest):
    pause = 0  # seconds before the server accepts a mail

    def start_server(self, has_tls=True):
        self.mails, self.logins, self.port = [], [], free_port()
        controller = Controller(self, "127.0.0.1", self.port, server_hostname="localhost", authenticator=self.log_in,
                                tls_context=tls_context() if has_tls else None, auth_require_tls=False)
        controller.start()
        self.addCleanup(controller.stop)

    def log_in(self, server, session, envelope, mechanism, login):
        self.logins.append((login.login, login.password, session.ssl is not None))
        return AuthResult(success=login.password == b"s3cret", handled=False)

    async def handle_DATA(self, server, session, envelope):
        self.mails.append((envelope, email.message_from_bytes(envelope.content, policy=email.policy.default)))
        await asyncio.sleep(self.pause)
        return "250 OK"

    def send(self, body, *options):
        source = program(body.replace("SERVER", f"127.0.0.1:{self.port}"))
        return " ".join(self.run_program(source, f"--set=net.tls.ca={certificate()[0]}", *options))

    def test_the_cameras_picture_is_attached_as_it_was_taken(self):
        self.start_server()
        size, status = self.send("""camControl(0, 5); print(camControl(10, 3, 0)); mailAttachPic(3);
            print(mailSend("[SERVER:::a@example.org:b@example.org:Alarm]"));""").split()
        (part,) = self.mails[0][1].iter_attachments()
        self.assertEqual((status, part.get_content_type(), len(part.get_content())), ("0", "image/jpeg", int(size)))

    def test_a_mail_with_attachments(self):
        self.start_server()
        self.write("mote-data/fs/logs/day.csv", bytes(range(256)))
        self.assertEqual(self.send("""neighbourReport(); mailBody("<b>Grüße</b>\\n.\\n"); mailAttach("/logs/day.csv");
            mailAttachPic(1); mailAttachPic(2);
            print(mailSend("[SERVER:me:s3cret:<a@example.org>:b@example.org,c@example.org:Tür: offen]"));
            print(mailSend("[SERVER:::a@example.org:b@example.org:Second] plain"));""",
                                   f"--pack-path={TEST_PACKS}", "--set=neighbour.start=true"), "0 0")
        self.assert_logged("no camera has a picture 2")
        self.assertEqual(self.logins, [(b"me", b"s3cret", True)])
        (envelope, mail), (_, second) = self.mails
        self.assertEqual((envelope.mail_from, envelope.rcpt_tos), ("a@example.org", ["b@example.org", "c@example.org"]))
        self.assertEqual((mail["Subject"], mail.get_body().get_content()), ("Tür: offen", "<b>Grüße</b>\n.\n"))
        self.assertEqual([(part.get_filename(), part.get_payload(decode=True)) for part in mail.iter_attachments()],
                         [("day.csv", bytes(range(256))), ("picture1.jpg", b"\xff\xd8\0\xff\xd9")])
        self.assertEqual((second.get_body().get_content(), list(second.iter_attachments())), ("plain", []))

    def test_the_manifest_fills_in_the_stars(self):
        self.start_server()
        given = dict(host="localhost", port=self.port, user="me", password="s3cret") | {"from": "a@example.org"}
        printed = self.send('tasmCmd("SendMail [*:*:*:*:*:b@example.org:Hello] text", b); say(b);'
                            'print(mailSend("[SERVER:*:*:*:b@example.org:Hello]"));',
                            *[f"--set=net.mail.{key}={value}" for key, value in given.items()])
        self.assertEqual((printed, len(self.logins), len(self.mails)), ('{"SendMail":"Done"} 1', 1, 1))
        self.assert_logged("net.mail.password is only for net.mail.host")

    def test_the_result_does_not_wait_for_the_answer_to_quit(self):
        has_quit = threading.Event()

        def talk(peer):
            lines = peer.makefile("rb")
            peer.sendall(b"220 hello\r\n")
            for line in iter(lines.readline, b"QUIT\r\n"):
                if line == b"DATA\r\n":
                    peer.sendall(b"354 go on\r\n")
                    list(itertools.takewhile(b".\r\n".__ne__, lines))
                peer.sendall(b"250 OK\r\n")
            has_quit.set()
            lines.read()

        self.write("p.tc", program(f'print(mailSend("[127.0.0.1:{serve_tcp(self, talk)}:::a@b:c@d:Hi]"));',
                                   "void EverySecond() {}"))
        process = self.start("run", "p.tc", "--set=net.transfer_time=30s")
        self.assertEqual(process.stdout.readline(), "0\n")
        self.assertTrue(has_quit.wait(SECONDS))
        process.terminate()
        self.assertEqual(process.wait(SECONDS // 2), 0)

    def test_line_breaks_add_no_header(self):
        self.start_server()
        self.assertEqual(self.send(r"""print(mailSend("[SERVER:::a@b:c@d:Hi\r\nBcc: e@f] text"));
            print(mailSend("[SERVER:::a@b:c@d\r\nDATA:Hi]")); print(mailSend("[SERVER:::a@b\nX:c@d:Hi]"));"""), "0 1 1")
        [(envelope, mail)] = self.mails
        self.assertEqual((envelope.rcpt_tos, mail["Bcc"], mail["Subject"]), (["c@d"], None, "Hi  Bcc: e@f"))

    def test_failures(self):
        self.start_server()
        self.assertEqual(self.send("""print(mailSend("nonsense"));
            print(mailSend("[SERVER:me:wr0ng:a@b:c@d:Hi]"));
            mailAttach("/absent"); print(mailSend("[SERVER:::a@b:c@d:Hi]"));"""), "1 2 4")
        self.assert_logged("[server:port:user:password:from:to:subject]", "Login denied", "cannot attach /absent")
        self.assertEqual((self.mails, "wr0ng" in self.log), ([], False))

    def test_a_server_that_is_slow_to_accept_holds_up_neither_the_time_limit_nor_the_end(self):
        self.pause = 2 * SECONDS
        self.start_server()
        self.assertEqual(self.send('print(mailSend("[SERVER:::a@b:c@d:Hi]"));', "--set=net.transfer_time=1s"), "2")
        self.assert_logged("127.0.0.1 has taken too long")

    def test_the_server_may_be_an_ipv6_address(self):
        self.start_server(has_tls=False)
        self.assertEqual(self.send(f'print(mailSend("[*:{self.port}:::a@b:c@d:Hi]"));',
                                   "--set=net.mail.host=::ffff:127.0.0.1"), "0")

    def test_a_password_needs_tls(self):
        self.start_server(has_tls=False)
        self.assertEqual(self.send('print(mailSend("[SERVER:me:s3cret:a@b:c@d:Hi]"));'
                                   'print(mailSend("[SERVER:::a@b:c@d:Hi]"));'), "2 0")
        self.assertEqual((self.logins, len(self.mails)), ([], 1))
