"""The codes as a user gets them: on the page in Chromium, and in a terminal."""
import re

from browsing import BrowserTest
from nodes import PLUG, NodeTest
from running import wait_until
from scanning import Terminal, scanned

QR = "MT:Y.K90AFN00KA0648G00"


class PageTest(NodeTest, BrowserTest):
    def test_the_page_shows_the_codes_lists_and_removes_fabrics_and_opens_the_window(self):
        self.launch(packs={"web": {"listen": "127.0.0.1:0"}})
        self.url = re.search(r"the pages are at (http://.*)/", self.daemon_log())[1]
        self.visit("/")
        self.press("Matter")
        self.see("#code", "3497-011-2332")
        self.assertEqual(scanned(self.write("page.png", self.browser.get_screenshot_as_png())), QR)
        for fabric in 1, 2:
            self.pair(fabric).invoke(0, 0x3E, 9, f"<i>Home {fabric}")
        self.visit("/mt?remove=all")
        self.see("main", "Pairing is closed")
        self.press("Open pairing")
        self.see("#code")
        self.check_layout("matter")
        self.see(".widget", "<i>Home 1")
        self.press("Remove")
        self.browser.switch_to.alert.accept()
        wait_until(lambda: [each["Index"] for each in self.status()["Fabrics"]] == [2], "the removal")

        self.write("q.tc", PLUG)
        terminal = Terminal(self, "run", "q.tc", "--data=other", "--set=matter.passcode=20202021",
                            "--set=matter.discriminator=3840")
        self.assertIn("Matter takes the port", terminal.line())
        self.assertIn(QR, terminal.line())
        self.assertEqual(terminal.scan(), QR)
