"""Web lines, controls and handlers, as HTTP shows them."""
import json

from servers import WebServer
from running import wait_until
from visiting import WebTest


class ScriptPageTest(WebTest):
    def serve_script(self, source):
        self.serve_pages(slots=[{"program": str(self.put("p.tas", source)), "autoexec": True}])

    def ask_for(self, name):
        return self.ask(f"Script?{name}")["script"][name]

    def test_each_line_goes_to_its_pass(self):
        self.serve_script(">D\nk=0\n>W\nRow{m}%1k%\n<b>plain</b>\n$<i>once %0wm%</i>\n%for k 1 2 1\nn%0k%{m}x\n%next\n"
                          "%=#both\n@on top\nso(4)\n<p>bare</p>\nso(8)\nlate\n#both\nwcs <u>pass %0wm%</u>\nwcf\n")
        rows, page = self.fetch("/?m=1"), self.fetch("/")
        self.assertRegex(rows, r"<div>on top</div>\{t\}\{s\}Row\{m\}0.0\{e\}<tr><td[^>]*><b>plain</b>\{e\}"
                               r"\{s\}n1\{m\}x\{e\}"
                               r"\{s\}n2\{m\}x\{e\}</table><u>pass 0</u><p>bare</p>\n\{t\}</table>")
        self.assertIn("<i>once 1</i>\n<u>pass 1</u>late\n", page)
        self.assertNotIn("Row", page)

    def test_settings_are_data_and_run_c(self):
        self.serve_script('>D 30\na=1\na_b=2\nu=""\nruns=0\n>W\ntx(u "Text")\n>C\nruns+=1\n#go(a)\nprint go %0a%\n'
                          '>B\nfl1("log.txt")\nfl2("/two.txt")')
        for setting in "a_b_7", "u_%22'%3E%0Aa=9%25a%25", "_go_4", "nothing_1", "a_":
            self.fetch(f"/?m=1&sv={setting}")
        self.assertEqual([self.ask_for(name) for name in ("a", "a_b", "u", "runs")], [4, 7, "\"'>\na=9%a%", 4])
        self.assertIn("value='&#34;&#39;&#62;\na=9%a%'", self.fetch("/?m=1"))
        self.assertIn("href='/ufs/log.txt'", self.fetch("/"))

    def test_a_handler_writes_the_whole_response(self):
        self.serve_script('>D 100\n>ah\nwon(1 "/rpc/*")\nwon(2 "/plain")\nwon(3 "/third")\n>on1\nwcs so(4)\n'
                          'wcs HTTP/1.1 201 Made\\r\\nContent-Type: application/json\\r\\n\\r\\n\n'
                          'wcs {"asked":"%warg%"}\nwcf\n'
                          '>on2\nwcs no head\n>on3\nwcs three')
        self.assertEqual(json.loads(self.fetch("/rpc/Get?id=0", status=201)), {"asked": "/rpc/Get?id=0"})
        self.assertEqual([self.fetch("/plain"), self.fetch("/third")], ["no head", "three"])

    def test_a_descriptor_is_chosen_from_a_list(self):
        listing = json.dumps({"smartmeter": [{"label": "None", "filename": ""},
                                             {"label": "Grid", "filename": "g.tas"}]})
        descriptor = b">M 1\n+1,%0rxpin%,s,0,9600,Grid\n1,77070100100700ff@1,Power,W,Power,0\n#\n"
        server = WebServer(self, lambda request: (200, listing.encode() if ".json" in request.path else descriptor))
        self.serve_script(f'>D\nchoice=1\nrxpin=3\n>w2 Meter %0rxpin%\nsmlpd("{server.url}" "Meter" choice)\n'
                          ">C\nif eres==1 {\neres=0\n=>Sensor53 r\nprint %0choice% has %0sml[0]%\n}")
        self.assertIn("href='/tc_ui?p=2'>Meter 3<", self.fetch("/"))
        widget = wait_until(lambda: "Grid" in (html := self.fetch("/tc_ui?p=2&m=1")) and html, "the list")
        self.fetch(f"/tc_ui?p=2&m=1&sv={widget.split('data-id=')[1].split()[0]}_1")
        wait_until(lambda: self.printed() == ["2 has 1"], "the meter")
        self.assertEqual(self.stored("sml_meter.def"), descriptor)
