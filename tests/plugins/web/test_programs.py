"""What programs send, and what requests do to them."""
import html
import json
import re

from playing import ScenarioTest
from running import wait_until
from servers import WebServer
from visiting import WebTest


class EndpointTest(WebTest):
    def test_handlers_get_their_number_and_arguments(self):
        self.put("part.html", "<b>file</b>")
        self.serve_pages("""char b[8]; char line[80]; float v[] = {1.9, -2.9, 3};
            void WebOn() {
                if (webHandler() == 7) { webSendFile("part.html"); webFlush(); webSendJsonArray(v, 9); return; }
                int n = webArg("id", b);
                sprintf(line, "%d %d %s", webHandler(), n, b); webSend(line);
            }
            int main() {
                webOn(1, "/old"); webOn(1, "/v1/json"); webOn(2, "/rpc/*"); webOn(3, "/rpc/a"); webOn(7, "/page");
                webOn(4, "/cm"); webOn(4, "/ufs/a");
                webOn(4, "bare");
                webOn(0, "/zero");
                webSend("lost");
                return 0;
            }""")
        for target, reply in [("/v1/json?id=a+%C3%BC", "1 4 a ü"), ("/v1/json", "1 0 "),
                              ("/rpc/b?id=123456789", "2 7 1234567"),
                              ("/rpc/a", "3 0 ")]:
            self.assertEqual(self.fetch(target), reply)
            self.assertRegex(self.response.headers["Content-Type"], "^text/plain")
        self.assertEqual(self.post_form("/v1/json", "id=form"), "1 4 form")
        self.assertEqual(self.fetch("/page"), "<b>file</b>[1,-2,3]")
        self.assertRegex(self.response.headers["Content-Type"], "^text/html")
        self.fetch("/old", status=404)
        for warning in "/cm is taken", "/ufs/a is taken", "starts with /", "handlers are 1 to 64", "no page to send to":
            self.assertIn(warning, self.daemon_log())
        self.do("TinyCStop")
        self.fetch("/v1/json", status=404)

    def test_a_raw_response_is_what_the_program_wrote(self):
        raw = b"HTTP/1.1 200 OK\r\ncontent-length:2\r\n\r\n{}"
        self.serve_pages(r"""void WebOn() {
                webRawMode(); webRawWrite("HTTP/1.1 200 OK\r\ncontent-length:2\r\n\r\n"); webRawWrite("{}");
                if (webHandler() == 1) webKeepAlive();
            }
            void WebCall() { webSend("{s}a{m}b{e}"); }
            int main() { webOn(1, "/"); webOn(2, "/last"); return 0; }""")
        client = self.dial()
        for _ in range(3):
            client.sendall(b"GET / HTTP/1.1\r\n\r\n")
            self.assertEqual(client.recv(1000), raw)
        client.sendall(b"GET /last HTTP/1.1\r\n\r\n")
        self.assertEqual(self.rest_of(client), raw)
        self.assertIn("id=l1", self.fetch("/main"))
        self.assertIn("{s}a{m}b{e}", self.fetch("/?m=1"))

    def test_what_is_flushed_leaves_while_the_handler_goes_on(self):
        self.serve_pages(r"""int go; int zero;
            void Command(char text[]) { go = 1; responseCmnd("Done"); }
            void WebOn() {
                webFlush();
                if (webHandler() == 2) { webRawMode(); webKeepAlive(); }
                webSend("<a>"); webFlush();
                while (!go) delay(1);
                go = 0;
                if (webHandler() == 3) print(1 / zero);
                webSend("<b>");
            }
            int main() { addCommand("Go"); webOn(1, "/page"); webOn(2, "/raw"); webOn(3, "/fault"); return 0; }""")
        client = self.dial()

        def read_until(end, received=b""):
            while not received.endswith(end):
                self.assertTrue(piece := client.recv(1000), received)
                received += piece
            return received

        for target, start, end in [(b"/page", b"3\r\n<a>\r\n", b"3\r\n<b>\r\n0\r\n\r\n"), (b"/raw", b"<a>", b"<b>")]:
            client.sendall(b"GET " + target + b" HTTP/1.1\r\n\r\n")
            self.assertRegex(read_until(start), rb"^<a>$" if target == b"/raw" else rb"text/html.*\s+Transfer-Encoding")
            self.do("Go")
            self.assertEqual(read_until(end), end)
        client.sendall(b"GET /fault HTTP/1.1\r\n\r\n")
        read_until(b"<a>\r\n")
        self.do("Go")
        self.assertEqual(self.rest_of(client), b"")

    def test_a_handler_that_waits_keeps_its_own_request(self):
        self.serve_pages("""void Every50ms() { webSend("stray"); }
            void WebCall() { webSend("{s}row{e}"); }
            void WebOn() { char b[8]; webArg("n", b); webSend(b); delay(60); webArg("n", b); webSend(b); }
            int main() { webOn(1, "/n"); return 0; }""")
        clients = [self.dial(b"GET /n?n=%d HTTP/1.0\r\n\r\n" % number) for number in range(5)]
        clients.pop(2).close()
        self.assertIn("{t}{s}row{e}</table>", self.fetch("/?m=1"))
        self.assertEqual([self.rest_of(client).split(b"\r\n\r\n")[1] for client in clients],
                         [b"00", b"11", b"33", b"44"])

    def test_a_handler_that_does_not_finish_gives_a_500(self):
        self.serve_pages("""char big[1000000]; int zero;
            void WebOn() {
                webRawMode(); webRawWrite("HTTP/1.1 200 OK");
                if (webHandler() == 1) while (1) { }
                if (webHandler() == 2) for (int i = 0; i < 20; i++) webSend(big);
                if (webHandler() == 3) print(1 / zero);
            }
            int main() {
                for (int i = 0; i < 999999; i++) big[i] = 'a';
                webOn(1, "/spin"); webOn(2, "/much"); webOn(3, "/fault");
                return 0;
            }""", limits={"budget": 100000})
        for target, logged in [("/spin", "WebOn was abandoned"), ("/much", "may send 16 MB"),
                               ("/fault", "p0.tc:6: fault")]:
            self.assertIn("has not finished", self.fetch(target, status=500))
            self.expect_log(logged)


class PageTest(WebTest):
    def test_the_main_page_has_sensors_programs_and_outputs_in_turn(self):
        self.serve_pages("""void WebCall() { webSend("{s}First{m}1{e}"); }
                         void WebPage() { webSend("<script src='https://www.gstatic.com/charts/loader.js'></script>"); }
                         int main() { webConsoleButton("/a?b&c", "Tool"); return 0; }""",
                         'void WebCall() { webSend("{s}Second{m}2{e}"); } int main() { webCard(0); return 0; }',
                         packs={"device": {"counters": {1: 4}}})
        self.assertEqual(self.fetch("/?m=1"),
                         "{t}{s}COUNTER C1{m}0{e}</table><div class=card>{t}{s}First{m}1{e}</table></div>"
                         "<div class=bare>{t}{s}Second{m}2{e}</table></div>")
        self.assertIn("<b>ON</b>", self.fetch("/?m=1&o=1"))
        self.assertIn("value=40", self.fetch("/?m=1&d0=40"))
        self.ask("TinyCInfo 1")
        self.assertIn("{s}Slot 1 p1{m}running", self.fetch("/?m=1"))
        page = self.fetch("/")
        self.assertIn("<a class=button href='/a?b&#38;c'>Tool</a>", page)
        self.assertNotIn("gstatic", page)

    def test_googles_charts_can_be_chosen(self):
        self.serve_pages(web={"charts": "google"})
        self.assertEqual(re.findall("<script src='(.*?)'", self.fetch("/")),
                         ["https://www.gstatic.com/charts/loader.js", "/assets/page.js"])

    def test_a_slow_or_faulting_program_takes_no_others_rows_away(self):
        self.serve_pages('int mode; void WebCall() { webSend("{s}slow{e}"); while (mode) delay(99); } int main() { }',
                         'int zero = 1; void WebCall() { webSend("{s}frail{e}"); zero = 1 / zero; } int main() { }',
                         'void WebCall() { webSend("{s}sound{e}"); } int main() { }')
        self.fetch("/?m=1")
        rows = self.fetch("/?m=1&sv=0_1&sv=100000_0", status=500)
        self.assertRegex(rows, r"(?s){s}slow{e}.*p1 has not finished.*{s}sound{e}.*/p1.tc:1: fault: division by zero")
        self.assertNotIn("frail", rows)

    def test_each_program_has_its_own_pages_and_variables(self):
        source = """int v; char b[40];
            void WebUI() { sprintf(b, "page %d has %d", webPage(), varIdx(v)); webSend(b); }
            int main() { LABELS return 0; }"""
        self.serve_pages(source.replace("LABELS", ""),
                         source.replace("LABELS",
                                        'webPageLabel(1, "One"); webPageLabel(0, "Zero"); webPageLabel(99, "No");'))
        self.assertEqual(re.findall("<a class=button href='(.*?)'>(.*?)<", html.unescape(self.fetch("/"))),
                         [("/tc_ui?p=0&s=0", "TinyC UI"), ("/tc_ui?p=0", "Zero"), ("/tc_ui?p=1", "One")])
        self.assertIn("page 0 has 0", self.fetch("/tc_ui?p=0&s=0&m=1&sv=0_4"))
        self.assertIn("page 1 has 100000", self.fetch("/tc_ui?p=1&m=1&sv=100000_5"))
        self.assertEqual([self.value(0, "v"), self.value(1, "v")], [4, 5])
        self.fetch("/tc_ui?p=0&s=7", status=404)

    def test_a_value_is_checked_against_its_widget(self):
        self.serve_pages("""int n; float f; char t[8]; int list[3]; int plain; char names[2][6];
            void WebCall() {
                char own[8];
                webSliderV(n, 10, 20, own); webNumber(f, -1, 1, ""); webText(t, 4, "");
                webButtonV(list[2], own); webText(names[1], 99, ""); webText(own, 5, "");
            } int main() { return 0; }""")
        self.assertEqual(re.findall(r"data-id=(\d+)", self.fetch("/?m=1")), ["0", "1", "2", "50000", "50001"])
        self.expect_log("must be a global")
        for change, name, value in [("0_99", "n", 20), ("0_-5", "n", 10), ("1_0.25", "f", 0.25), ("2_a_b", "t", "a_b"),
                                    ("2_abc%C3%BC", "t", "abc"), ("50000_1", "list", [0, 0, 1]),
                                    ("4_1e30", "plain", 2**31 - 1), ("4_010", "plain", 10)]:
            self.fetch(f"/?m=1&sv={change}")
            self.assertEqual(self.value(0, name), value, change)
        self.assertIn("value='abcde'", self.fetch("/?m=1&sv=50001_abcdefgh"))
        for change in "0_", "0_nan", "0_12x", "0", "3_1", "9_1", "50002_1", "200000_1", "-1_1", "x_1":
            self.fetch(f"/?m=1&sv={change}", status=400)
        self.assertEqual(self.value(0, "n"), 10)

    def test_a_page_of_an_earlier_program_sets_nothing(self):
        self.serve_pages("persist int v; void WebCall() { } int main() { return 0; }")
        generation = re.search(r"data-generation=(\d+)", self.fetch("/"))[1]
        self.fetch("/?m=1&sv=0_1", Mote_Generation=generation)
        self.do("TinyCRun")
        self.value(0, "v")
        self.fetch("/?m=1&sv=0_2", status=409, Mote_Generation=generation)
        self.assertEqual(self.value(0, "v"), 1)

    def test_a_page_with_an_empty_label_has_no_button(self):
        self.serve_pages("""void WebUI() { if (webPage() == 2) webSend("linked"); }
            int main() { webPageLabel(1, "Shown"); webPageLabel(2, ""); return 0; }""")
        self.assertEqual(re.findall(r"href='/tc_ui\?p=(\d)", self.fetch("/")), ["1"])
        self.assertIn("linked", self.fetch("/tc_ui?p=2&m=1"))

    def test_a_ring_buffer_is_sent_oldest_first(self):
        self.serve_pages("""float v[] = {1, 2.26, 3, 4, 5}; int16 small[] = {-7, 8};
            void WebPage() {
                float zero; v[4] = sqrt(zero - 1);
                WebChartSize(640, 200); WebChartTimeBase(-60);
                WebChart(0, "a", "W", 0x123456, 2, 4, v, 1, 5, 0, 10);
                WebChart(0, "", "W", 0, 3, 3, v, 0, 5, 0, 0); WebChart(0, "", "W", 0, 4, 2, v, 0, 5, 0, 0);
                WebChart(0, "", "W", 0, -1, 99, v, 0, 5, 0, 0); WebChart(0, "", "W", 0, 0, 0, v, 0, 5, 0, 0);
                webChartSize(0, 0); WebChartTimeBase(0);
                WebChart(1, "b", "", 0, 0, 2, small, 0, 5, 0, 0); WebChartJS("o.a='</script>'");
            } int main() { return 0; }""")
        first, second = (json.loads(html.unescape(text)) for text in re.findall("data-chart='(.*?)'", self.fetch("/")))
        self.assertEqual([series["values"] for series in first["series"]],
                         [[3, 4, 1, 2.3], [1, 2, 3], [3, 4], [None, 1, 2, 3, 4], []])
        self.assertEqual((first["width"], first["series"][0]["max"], "max" in first["series"][1]), (640, 10, False))
        self.assertIn(second["end"] - first["end"], (3600, 3601))
        self.assertEqual((second["series"][0]["values"], second["scripts"]), ([-7, 8], ["o.a='</script>'"]))

    def test_a_scale_holds_for_one_series_and_a_flush_splits_no_chart(self):
        self.serve_pages("""byte raw[] = {0, 255};
            void WebOn() {
                webSend("<p>"); webFlush();
                WebChartQ(0.5, -40); WebChart(0, "a", "", 0, 0, 2, raw, 1, 5, 0, 0); webFlush();
                WebChartQ(0, 1); WebChart(0, "", "", 0, 0, 2, raw, 1, 5, 0, 0);
            } int main() { webOn(1, "/chart"); return 0; }""")
        (chart,) = (json.loads(html.unescape(text)) for text in re.findall("data-chart='(.*?)'", self.fetch("/chart")))
        self.assertEqual([series["values"] for series in chart["series"]], [[-40, 87.5], [0, 255]])
        self.expect_log("a scale of 0")


class RepositoryTest(WebTest):
    SOURCE = """watch int chosen; int size;
        void Every50ms() { if (written(chosen)) { size = fileSize("/meter.def"); snapshot(chosen); } }
        void WebCall() { webRepoPulldown(chosen, "Meter", "URL/db/list.json", "meters", "/meter.def"); }
        int main() { return 0; }"""

    def rows_with(self, text):
        return wait_until(lambda: text in (rows := self.fetch("/?m=1")) and rows, text)

    def test_the_file_is_there_when_the_variable_changes(self):
        index = {"meters": [{"label": "None", "filename": ""}, {"label": "<A>", "filename": "a b.tas"},
                            {"label": "Gone", "filename": "gone.tas"}]}
        files = {"/db/list.json": json.dumps(index).encode(), "/db/a%20b.tas": b">M 1\n#\n"}
        server = WebServer(self, lambda request: (200, files[request.path]) if request.path in files else (404, b""))
        self.serve_pages(self.SOURCE.replace("URL", server.url))
        self.rows_with("<option value=1>&#60;A&#62;</option>")
        self.fetch("/?m=1&sv=0_1")
        self.assertEqual(wait_until(lambda: self.value(0, "size"), "the file"), 7)
        self.fetch("/?m=1&sv=0_2")
        self.assertIn("value=1 selected", self.rows_with("cannot get /meter.def: the server answers with status 404"))
        self.fetch("/?m=1&sv=0_3", status=400)
        self.assertEqual((self.value(0, "chosen"), self.stored("meter.def")), (1, b">M 1\n#\n"))
        self.assertEqual(len(server.requests), 3)

    def test_a_list_that_cannot_be_had_says_why(self):
        server = WebServer(self, lambda request: (200, b"<html>"))
        self.serve_pages(self.SOURCE.replace("URL", server.url))
        self.rows_with("cannot get the list: it has no &#39;meters&#39;")
        self.stop_daemon(self.daemon)
        self.serve_pages(self.SOURCE.replace("URL", server.url), packs={"net": False})
        self.rows_with("needs the pack &#39;net&#39;")


class StepTest(ScenarioTest):
    def test_a_scenario_makes_requests_and_checks_responses(self):
        source = r"""char b[40];
            void WebOn() {
                for (int i = 0; i < 50 && webHandler() == 2; i++) delay(100);
                if (webHandler() == 2) { webRawWrite("HTTP/1.1 418 Teapot\r\n\r\n"); return; }
                if (!webArg("n", b)) webArg("plain", b);
                webSend("{\"a\":{\"n\":"); webSend(b); webSend("},\"list\":[\"x\"]}");
            }
            int main() { webOn(1, "/n"); webOn(2, "/slow"); return 0; }"""
        self.check_steps([
            ("{request: '/n?n=5', expect: {response: {json: {a: {n: 4..6}, list: [x]}, type: text/plain}}}", None),
            ("{request: {path: /n, form: {n: 7}}, expect: {response: ['\"n\":7', list]}}", None),
            ("{request: {path: /n, body: 8}, expect: {response: {body: '\"n\":8'}}}", None),
            ("{request: '/cm?cmnd=Power+on', expect: {response: {json: {POWER: 'ON'}}}}", None),
            ("{request: {path: '/tc_api?cmd=writefile&path=a', body: kept}, expect: {response: ok}},"
             "{request: /ufs/a, expect: {response: kept}}", None),
            ("{request: /slow, expect: {response: {status: 418}}, within: 6s}", None),
            ("{request: /slow, expect: {response: {status: 418}}, within: 4s}", "no response yet"),
            ("{request: '/n?n=5', expect: {response: {json: {a: {n: 6}}}}}", 'actual:   200 "{\\"a\\":{\\"n\\":5}'),
            ("{request: '/n?n=5', expect: {response: [list, '\"n\"']}}", "actual:   200"),
            ("{request: /no, expect: {response: nothing}}", "actual:   404"),
            ("{expect: {response: a}}", "no request")], source)
        for step, mistake in [("request: no", "starts with /"), ("request: {body: a}", "needs a path"),
                              ("expect: {response: {code: 1}}", "a response has a status")]:
            self.assertIn(mistake, self.play(f"never: {{log: x}}\nsteps: [{{{step}}}]", source, status=78) + self.log)
