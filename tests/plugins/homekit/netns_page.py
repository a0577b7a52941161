"""The code as a user gets it: on the page in Chromium, and in a terminal."""
import base64
import re

import zeroconf
from bridges import HOME, BridgeTest
from browsing import BrowserTest
from hap import CODE, digest
from running import wait_until
from scanning import Terminal, scanned


class PageTest(BridgeTest, BrowserTest):
    def test_the_page_shows_the_code_lists_controllers_forgets_accessories_and_resets(self):
        self.launch(HOME.replace("Fan", "<i>Fan"), {"web": {"listen": "127.0.0.1:0"}})
        self.url = re.search(r"the pages are at (http://.*)/", self.daemon_log())[1]
        self.visit("/")
        self.press("HomeKit")
        self.see("#code", CODE)
        self.check_layout("homekit")
        text = scanned(self.write("page.png", self.browser.get_screenshot_as_png()))
        self.assertRegex(text, "^X-HM://0023ISYWY[0-9A-Z]{4}$")
        self.check_announcement(text[-4:])

        self.pair()
        self.do("TinyCStop 0")
        self.visit("/hk?reset=1")
        self.see(".widget", self.owner.id.decode())
        self.see(".widget", "<i>Fan")
        self.assertNotIn(CODE, self.see("main", "It is paired"))
        self.check_layout("homekit-paired")
        for label, emptied in ("Forget", "Accessories"), ("Reset pairing", "Controllers"):
            self.press(label)
            self.browser.switch_to.alert.accept()
            wait_until(lambda: self.status()[emptied] == [], label)
        self.see("#code", CODE)

        terminal = Terminal(self, "run", "p.tc", "--data=other")
        self.assertEqual(terminal.line().split()[-1], terminal.scan())

    def check_announcement(self, setup_id):
        """A phone finds the accessory of a QR code by this hash."""
        status = self.status()
        name = f"{self.ask('DeviceName')['DeviceName']} {status['Id'].replace(':', '')[6:]}._hap._tcp.local."
        browser = zeroconf.Zeroconf(["192.0.2.1"])
        self.addCleanup(browser.close)
        texts = browser.get_service_info("_hap._tcp.local.", name, 30000).properties
        self.assertEqual(base64.b64decode(texts[b"sh"]), digest((setup_id + status["Id"]).encode())[:4])
