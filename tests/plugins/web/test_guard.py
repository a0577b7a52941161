"""Passwords, origins, host names and paths."""
import base64
import json
import re
from urllib.parse import quote

from running import wait_until
from visiting import WebTest

PROGRAM = """int level; int calls; char name[80];
void WebCall() { webText(name, 79, "Name"); }
void WebUI() { }
void WebOn() { calls++; webSend("up"); }
int main() { webOn(1, "/up"); return 0; }"""
ACTIONS = ["/cm?cmnd=Power+on", "/cs?c2=0&c1=Power+on", "/cs?c2=0", "/?m=1&sv=0_5", "/?sv=0_5", "/main?m=1&o=1",
           "/tc_ui?p=0&sv=0_5", "/tc?cmd=stop", "/tc_api?cmd=readfile&path=/p0.tc", "/ufs/p0.tc", "/ufse?file=/p0.tc",
           "/tc_api?cmd=deletefile&path=/p0.tc", "/tc_api?cmd=writefile&path=/p0.tc", "/tc_upload?api=1",
           "/ide/api?cmd=variables&slot=0", "/up"]
PAGES = ["/", "/main", "/tc", "/cs", "/ide", "/tc_ui?p=0"]
BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"


def basic(login):
    return "Basic " + base64.b64encode(login.encode()).decode()


class GuardTest(WebTest):
    def assert_untouched(self):
        self.assertEqual((self.ask("TinyC ?level;calls"), self.ask("Power"), self.states(), self.stored("p0.tc")),
                         ({"TinyC": [0, 0]}, {"POWER": "OFF"}, {0: "running"}, PROGRAM.encode()))


class PasswordTest(GuardTest):
    def test_everything_but_assets_needs_it(self):
        self.serve_pages(PROGRAM, web={"password": "pä ss"})
        for target in ACTIONS + PAGES:
            self.fetch(target, status=401)
            self.fetch(target, "x", status=401)
            self.assertIn("Basic", self.response.headers["WWW-Authenticate"])
        self.fetch(f"/tc_api?cmd=status&user=admin&password={quote('pä ss')}", status=401)
        self.assert_untouched()
        self.assertEqual(json.loads(self.fetch("/cm?cmnd=Power", status=401)),
                         {"WARNING": "Need user=<username>&password=<password>"})
        self.fetch("/assets/page.js")
        for target in PAGES + ["/up", "/cm"]:
            self.fetch(target, Authorization=basic("admin:pä ss"))
        login = f"user=admin&password={quote('pä ss')}"
        self.assertEqual(self.fetch(f"/cm?cmnd=Power&{login}", Origin="http://other.example"), '{"POWER":"OFF"}')
        self.assertEqual(self.post_form("/cm", f"cmnd=Power+on&{login}"), '{"POWER":"ON"}')
        self.assertNotIn("pä ss", self.daemon_log())

    def test_endpoints_can_be_left_open(self):
        self.serve_pages(PROGRAM, web={"password": "p", "open_endpoints": True})
        self.assertEqual(self.fetch("/up", User_Agent=BROWSER, Host="shellypro3em-01.local"), "up")
        self.fetch("/up", status=403, Origin="http://other.example")
        self.fetch("/cm?cmnd=Power", status=401)

    def test_failed_logins_are_slowed(self):
        self.serve_pages(web={"password": "right"})
        for login in "admin:wrong", "root:right", "admin:rightright":
            self.fetch("/tc", status=401, Authorization=basic(login))
        reply = wait_until(lambda: self.guess("wrong") == 429 and self.response.headers["Retry-After"], "a penalty")
        self.assertGreaterEqual(int(reply), 1)
        self.expect_log("keeps giving wrong passwords")
        wait_until(lambda: self.guess("wrong") == 401, "the next try")
        self.assertEqual(self.guess("right"), 429)
        wait_until(lambda: self.guess("right") == 200, "the penalty's end")

    def guess(self, password):
        try:
            self.fetch(f"/cm?cmnd=Power&user=admin&password={password}")
        except AssertionError:
            pass
        return self.response.status


class OriginTest(GuardTest):
    def test_another_site_can_link_to_pages_and_do_nothing_else(self):
        self.serve_pages(PROGRAM, web={"password": "p"})
        remembered = {"Authorization": basic("admin:p")}
        for marks in [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Referer": "http://other.example/a"},
                      {"Referer": f"{self.url}.other.example/"}, {"Origin": "http://127.0.0.1:1"},
                      {"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site", "Referer": self.url},
                      {"User-Agent": BROWSER}]:
            for target in ACTIONS:
                self.fetch(target, status=403, **marks, **remembered)
                self.post_form(target, "", status=403, **marks, **remembered)
                self.assertIsNone(self.response.headers["Access-Control-Allow-Origin"])
            for target in PAGES:
                self.fetch(target, **marks, **remembered)
                self.assertIn("frame-ancestors 'self'", self.response.headers.get_all("Content-Security-Policy"))
                self.fetch(target, status=403, Sec_Fetch_Dest="image", **marks, **remembered)
                self.post_form(target, "cmd=stop&sv=0_5&c2=0&c1=Power+on", status=403, **marks, **remembered)
        self.assert_untouched()
        for marks in [{"Origin": self.url}, {"Referer": f"{self.url}/ide"}, {"Sec-Fetch-Site": "none"}]:
            self.fetch("/up", User_Agent=BROWSER, **marks, **remembered)

    def test_a_person_who_followed_a_link_can_go_on_from_here(self):
        self.serve_pages(PROGRAM)
        page = self.fetch("/up?a='><b>", status=403, Sec_Fetch_Site="cross-site", Accept="text/html")
        self.assertIn("<a href='/up?a=&#39;&#62;&#60;b&#62;'>", page)

    def test_the_manifest_or_an_option_lets_other_sites_in(self):
        self.serve_pages(PROGRAM, web={"origins": ["https://home.example:8123"]})
        marks = {"Origin": "https://home.example:8123", "Sec-Fetch-Site": "cross-site"}
        self.fetch("/tc_api", method="OPTIONS", status=204, **marks)
        self.fetch("/tc_api?cmd=status", **marks)
        self.assertEqual(self.response.headers["Access-Control-Allow-Origin"], marks["Origin"])
        self.fetch("/cm?cmnd=Power", status=403, Origin="https://home.example")
        self.ask("SetOption128 1")
        self.fetch("/cm?cmnd=Power", Origin="https://home.example")
        self.assertIsNone(self.response.headers["Access-Control-Allow-Origin"])
        self.run_program(PROGRAM, "--set", "web.origins.0=*", status=78)
        self.assert_logged("web.origins.0 must be one origin")

    def test_a_foreign_host_name_is_refused(self):
        self.serve_pages(PROGRAM, web={"hosts": ["pi.example"]})
        self.ask("Hostname cellar")
        self.ask("SetOption128 1")
        for target in ACTIONS + PAGES:
            for host in "other.example", "localhost.other.example", "127.0.0.1.other.example:80", "other.local":
                self.assertIn("web.hosts", self.fetch(target, status=403, Host=host, Sec_Fetch_Site="same-origin"))
        self.assert_untouched()
        for host in "localhost:1", "[::1]:80", "192.0.2.7", "PI.example.", "cellar", "cellar.local":
            self.fetch("/tc", Host=host)


class ConfinementTest(GuardTest):
    def test_no_path_leaves_the_data_folder(self):
        secret = self.write("secret.tc", "#error SECRET\n")
        self.serve_pages(PROGRAM)
        (self.data / "fs/link.tc").symlink_to(secret)
        (self.data / "fs/up").symlink_to(self.folder)
        for path in "/../../secret.tc", "../../secret.tc", "/a/../../../secret.tc", "/link.tc", "/up/secret.tc":
            with self.subTest(path):
                for target in ["/tc_api?cmd=readfile&path=", "/tc_api?cmd=deletefile&path=", "/ufse?file=", "/ufs/"]:
                    self.fetch(target + quote(path, safe=""), status=403)
                self.fetch(f"/tc_api?cmd=writefile&path={path}", "x", status=403)
                self.post_form("/ufse", f"name={path}&content=x", status=403)
                self.fetch(f"/ide/api?cmd=check&path=/a.tc&output=/../a{path}", "int main() { return 0; }", status=403)
                self.assertNotIn("SECRET", self.fetch(f"/tc_api?cmd=run&slot=1&path={path}", status=400))
                for place, included in [("/a.tc", path), (f"{path}x.tc", "secret.tc"), ("/no/a.tc", secret)]:
                    reply = self.fetch(f"/ide/api?cmd=check&path={place}", f'#include "{included}"\n')
                    self.assertIn("no such file inside the data folder", reply)
        self.fetch("/ufs/p0.tc%00.txt", status=400)
        self.upload("/tc_upload?api=1&slot=1", "../../out.tc", "int main() { return 0; }")
        self.assertEqual([file["name"] for file in self.api("listfiles")["files"]], ["out.tc", "p0.tc", "tinyc.cfg"])
        self.assertEqual(secret.read_text(), "#error SECRET\n")

    def test_an_include_is_confined_before_there_are_any_files(self):
        secret = self.write("secret.tc", "#error SECRET\n")
        self.serve_pages()
        self.assertIn("no such file inside", self.fetch("/ide/api?cmd=check&path=/a.tc", f'#include "{secret}"\n'))

    def test_no_file_is_served_as_a_page(self):
        self.serve_pages()
        for name in "a.html", "a.HTM", "a.xhtml", "a.xml", "a.svg", "a":
            self.api(f"writefile&path=/{name}", "<script>alert(1)</script>")
            for target in f"/ufs/{name}", f"/tc_api?cmd=readfile&path={name}":
                self.fetch(target)
                headers = self.response.headers
                self.assertNotIn("html", headers["Content-Type"])
                self.assertRegex(headers["Content-Disposition"], "^attachment")
                self.assertEqual(headers["X-Content-Type-Options"], "nosniff")
                self.assertIn("sandbox", headers.get_all("Content-Security-Policy"))

    def test_names_and_values_stay_text(self):
        trap = "\"'><img src=x>{e}"
        self.put(f"{trap}.tc", "int main() { int zero; return 1 / zero; }")
        self.put("a.txt", f"</textarea>{trap}")
        self.serve_pages(PROGRAM)
        self.ask(f"DeviceName {trap}")
        self.ask("Power on")
        self.api(f"run&slot=1&path={quote(trap)}.tc")
        self.wait_for_states({0: "running", 1: "faulted"})
        for target in ["/", "/tc", f"/?m=1&sv=2_{quote(trap)}", "/ufse?file=a.txt", f"/ufse?file={quote(trap)}"]:
            page = self.fetch(target)
            self.assertIn("&#34;&#39;&#62;&#60;img src=x&#62;&#123;e}", page)
            self.assertIsNone(re.search("<img", page), target)
        self.assertEqual(self.value(0, "name"), trap)
