"""Commands, slots and files by HTTP."""
import json
import random
import re
from datetime import datetime, timedelta
from urllib.parse import urlencode

from running import TEST_PACKS, wait_until
from servers import WebServer
from serving import TICKING
from visiting import WebTest


class CommandTest(WebTest):
    def test_cm_answers_as_the_firmware_does(self):
        self.serve_pages()
        for query, reply in [("cmnd=Power+toggle", {"POWER": "ON"}), ("cmnd=Backlog0%20Var1%201", {}),
                             ("cmnd=foo+1", {"Command": "Unknown", "Input": "FOO 1"}), ("cmnd=Var2+5%", {"Var2": "5%"}),
                             ("", {"WARNING": "Enter command cmnd="})]:
            self.assertEqual(json.loads(self.fetch(f"/cm?{query}")), reply)
            self.assertEqual(self.response.headers["Content-Type"], "application/json")
        self.assertEqual(self.post_form("/cm", "cmnd=Var3+a%2Bb"), '{"Var3":"a+b"}')
        self.assertLessEqual({"Status", "StatusNET", "StatusSTS"}, set(self.command("Status 0")))
        self.assertIn("control socket", self.command("PackLoad crypto")["Reason"])
        self.assertEqual(self.command("TinyCIde http://a/b"), {"TinyCIde": f"The IDE is built in, at {self.url}/ide"})

    def test_the_console_gives_what_is_new_since_its_cursor(self):
        self.serve_pages('void Command(char c[]) { printStr("a}1b"); addLogLevel(3, "fine"); responseCmnd("ok"); }'
                         'int main() { addLog("started"); addCommand("Say"); return 0; }')
        cursor, keeps, lines, rest = self.fetch("/cs?c2=0").split("}1")
        self.assertEqual((keeps, rest), ("0", ""))
        self.assertRegex(lines, r"(?m)^\d\d:\d\d:\d\d\.\d{3} .*started$")
        self.assertEqual(self.fetch(f"/cs?c2={cursor}"), cursor + "}11}1}1")
        cursor, keeps, lines, _ = self.fetch(f"/cs?c2={cursor}&c1=Say").split("}1")
        self.assertRegex(lines, r'^\S+ CMD: Say\na} 1b\n\S+ RSL: RESULT = .*"ok"}$')
        self.ask("WebLog 3")
        self.assertIn("fine", self.fetch(f"/cs?c2={cursor}&c1=Say"))
        self.assertNotIn("fine", self.daemon_log())
        self.assertNotIn("s3cret", self.fetch("/cs?c2=0&c1=MqttPassword+s3cret"))

    def test_another_pack_adds_a_route(self):
        self.serve_pages(pack_path=[str(TEST_PACKS)], packs={"kiosk": {"start": True}})
        self.assertEqual(self.fetch("/kiosk/a?name=Ada"), "<p>GET /kiosk/a for Ada")
        self.assertEqual(self.post_form("/kiosk/b", "name=Bo"), "<p>POST /kiosk/b for Bo")
        self.fetch("/kiosk/a", status=403, Origin="http://other.example")
        self.do("PackUnload kiosk")
        self.fetch("/kiosk/a", status=404)


class SlotTest(WebTest):
    def test_a_program_is_uploaded_run_and_stopped(self):
        self.serve_pages()
        self.mote("compile", self.write("tick.tc", TICKING))
        image = (self.folder / "tick.tcb").read_bytes()
        self.assertEqual(json.loads(self.upload("/tc_upload?slot=3&api=1", "tick.tcb", image)),
                         {"ok": True, "size": len(image), "file": "/tick.tcb", "slot": 3})
        self.assertEqual(self.api("status")["release"].split(), self.mote("--version")[0].split()[:2])
        for query, running, autoexec in [("status", 0, 0), ("run", 1, 0), ("autoexec", 1, 1), ("stop", 0, 1),
                                         ("load", 0, 1), ("reset", 0, 1)]:
            self.assertTrue(self.api(f"{query}&slot=3")["ok"])
            [slot] = self.api("status")["slots"]
            self.assertEqual((slot["slot"], slot["file"], slot["running"], slot["autoexec"]),
                             (3, "/tick.tcb", running, autoexec), query)
        self.assertEqual(self.stored("tinyc.cfg").splitlines()[3], b"/tick.tcb,1")

    def test_an_upload_that_would_not_run_replaces_nothing(self):
        self.serve_pages(TICKING)
        for content, reason in [("int main() { return x; }", "/p0.tc:1:21: error:"), ("", "main")]:
            self.assertIn(reason, json.loads(self.upload("/tc_upload?api=1", "p0.tc", content, status=422))["error"])
        self.assertIn("bytecode", self.upload("/tc_upload", "p0.tcb", b"TCB\0junk", status=422))
        self.assertIn("no slot -1", self.upload("/tc_upload?api=1&slot=-1", "p0.tc", "int main() { }", status=400))
        self.assertIn("cut off", self.fetch("/tc_upload?api=1", "--a\r\n", status=400,
                                            Content_Type="multipart/form-data; boundary=a"))
        self.assertEqual((self.stored("p0.tc"), self.states()), (TICKING.encode(), {0: "running"}))

    def test_mistakes_are_explained(self):
        self.serve_pages()
        for query, status, reason in [("run&slot=2", 400, "slot 2 has no program"), ("run&slot=x", 400, "whole number"),
                                      ("dance", 400, "cmd is one of"), ("readfile", 400, "give the path"),
                                      ("readfile&path=/no", 404, "no file /no"), ("deletefile&path=/no", 404, "/no"),
                                      ("writefile&path=/a", 405, "POST")]:
            reply = self.api(query, status=status)
            self.assertFalse(reply["ok"])
            self.assertIn(reason, reply["error"])

    def test_free_pins_leave_out_those_that_are_held(self):
        self.serve_pages("int main() { digitalWrite(2, 1); return 0; }")
        self.assertEqual(self.api("freegpio")["gpios"][:3], [0, 1, 3])

    def test_a_repository_lists_and_installs_programs(self):
        files = {"/r/index.txt": b"\xef\xbb\xbftick.tc\r\nREADME\r\n\r\ngone.tcb\r\n", "/r/tick.tc": TICKING.encode()}
        server = WebServer(self, lambda request: (200, files[request.path]) if request.path in files else (404, b""))
        self.serve_pages()
        self.assertNotIn("Repository", self.fetch("/tc"))
        self.put("tinyc_repo.cfg", f"{server.url}/r\r\n")
        self.assertEqual(re.findall(r"<option value='(.*?)'", self.fetch("/tc")), ["tick.tc", "gone.tcb"])
        self.assertIn("status 404", self.post_form("/tc", "cmd=download&file=gone.tcb", status=502))
        self.assertIn("no file of the repository", self.post_form("/tc", "cmd=download&file=../a.tc", status=400))
        self.put("tick.tc", "mine")
        self.assertIn("another /tick.tc", self.post_form("/tc", "cmd=download&file=tick.tc&slot=2", status=409))
        self.post_form("/tc", "cmd=download&file=tick.tc&slot=2&replace=on", status=303)
        self.assertEqual((self.stored("tick.tc"), self.states()), (TICKING.encode(), {2: "stopped"}))
        del files["/r/index.txt"]
        self.assertIn("cannot get its index.txt", self.fetch("/tc"))


class FileTest(WebTest):
    def test_files_are_written_listed_read_and_deleted(self):
        self.put("logs/a@b ü.txt", "in a folder")
        self.serve_pages(web={"download_listen": "127.0.0.1:0"}, limits={"file_size": "3MB"})
        content = random.Random(1).randbytes(2_000_000)
        self.assertEqual(self.api("writefile&path=/blob", content)["size"], len(content))
        self.assertEqual(self.api("writefile&path=empty", "")["size"], 0)
        self.assertEqual({file["name"]: file["size"] for file in self.api("listfiles")["files"]},
                         {"blob": len(content), "empty": 0, "logs/a@b ü.txt": 11})
        self.api("writefile&path=/blob", bytes(4 << 20), status=413)
        second = int(re.search(r"downloads are also at .*:(\d+)/", self.daemon_log())[1])
        for target, port in [("/tc_api?cmd=readfile&path=/blob", None), ("/ufs/blob", None), ("/ufs/blob", second)]:
            self.fetch(target, port=port)
            self.assertEqual(self.response.body, content)
        self.assertEqual(self.fetch("/ufs/empty"), "")
        self.assertEqual(self.fetch("/ufs/logs/a@b%20%C3%BC.txt", port=second, Origin=self.url), "in a folder")
        self.assertEqual(self.response.headers["Access-Control-Allow-Origin"], self.url)
        self.fetch("/tc_api?cmd=listfiles", port=second, status=404)
        self.api("deletefile&path=/blob")
        self.fetch("/ufs/blob", status=404)

    def test_a_write_can_insist_on_the_version_that_was_read(self):
        self.serve_pages()
        first = self.api("writefile&path=/a", "1", If_None_Match="*")["version"]
        self.api("writefile&path=/a", "2", status=412, If_None_Match="*")
        slow = self.dial(f"POST /tc_api?cmd=writefile&path=/a HTTP/1.0\r\nIf-Match: {first}\r\n"
                         "Content-Length: 1\r\n\r\n".encode())
        wait_until(lambda: len(list((self.data / "fs").iterdir())) == 2, "the draft")
        self.api("writefile&path=/a", "3", If_Match=first)
        slow.sendall(b"4")
        self.assertEqual((self.rest_of(slow)[9:12], self.stored("a")), (b"412", b"3"))

    def test_the_editor_keeps_line_ends_and_refuses_what_it_would_damage(self):
        self.put("dos.txt", "a\r\nb\r\n")
        self.put("old.txt", b"21 \xb0C")
        self.serve_pages()
        fields = dict(re.findall(r"name=(version|crlf) value='?([^'>]*)", self.fetch("/ufse?file=/dos.txt")))
        fields["version"] = fields["version"].replace("&#34;", '"')
        self.post_form("/ufse", urlencode({**fields, "name": "/dos.txt", "content": "c\r\n"}), status=303)
        self.post_form("/ufse", urlencode({"name": "/new.txt", "content": "c\r\n"}), status=303)
        self.assertEqual((self.stored("dos.txt"), self.stored("new.txt")), (b"c\r\n", b"c\n"))
        self.put("mac.txt", "a\rb\r")
        self.assertIn(">\na\nb\n</textarea>", self.fetch("/ufse?file=/mac.txt"))
        self.assertIn("no text in UTF-8", self.fetch("/ufse?file=/old.txt", status=415))

    def test_a_time_range_has_the_head_and_the_rows_within_it(self):
        chance = random.Random(2)
        times = [datetime(2024, 1, 1) + timedelta(minutes=5 * step) for step in range(20000)]
        times[9000:9003] = [datetime(1970, 1, 1), datetime(2099, 1, 1), datetime(2024, 1, 2, 1, 2)]
        self.serve_pages()
        spans = [("2.1.24-00:00_31.1.24-23:55", datetime(2024, 1, 2), datetime(2024, 1, 31, 23, 55, 59)),
                 ("2024-02-01T06:00:31_2024-02-02", datetime(2024, 2, 1, 6, 1), datetime(2024, 2, 2, 23, 59)),
                 ("10.3.24+8:00_1.1.25+0:00", datetime(2024, 3, 10, 8), datetime(2025, 1, 1)),
                 ("1.1.30-0:00_1.1.20-0:00", datetime.max, datetime.min)]
        lengths = [0, 3, 30] * 2000 + [70000]
        for form, end in [("%Y-%m-%dT%H:%M:30,", "\n"), ("%-d.%-m.%Y %-H:%M\t", "\r\n"), ('"%Y-%m-%d %H:%M",', "\n")]:
            rows = [(time, time.strftime(form) + "7" * chance.choice(lengths) + end) for time in times]
            self.put("a.csv", ("when,what" + end + "".join(row for _, row in rows)).rstrip())
            for span, first, last in spans:
                wanted = "when,what" + end + "".join(row for time, row in rows if first <= time <= last)
                self.assertTrue(self.fetch(f"/ufs/a.csv@{span}").rstrip() == wanted.rstrip(), span)
        self.assertIn("a time range is written", self.fetch("/ufs/a.csv@yesterday", status=400))

    def test_without_the_pack_fs_there_are_pages_but_no_files(self):
        self.serve_pages(packs={"fs": False, "sml": False})
        self.fetch("/tc")
        self.assertIn("leaves out the pack 'fs'", self.fetch("/ufs/a", status=501))
