"""The IDE's panel of the radio."""
from browsing import BrowserTest
from programs import SERVER, TX


class RadioTest(BrowserTest):
    def test_the_ide_shows_devices_and_servers_as_text(self):
        self.write("p.tc", SERVER.replace("bleServerStart();", "bleServerStart(); bleScan(0);"))
        self.write("p.test.yaml", """
            given: {ble: {"A4:C1:38:00:00:01": {name: <b>Hall</b>, manufacturer: D0 06 17, rssi: -71}}}
            steps: [{at: 1h, expect: {log: never}}]""")
        running = self.start("run", "p.tc", "--scenario=p.test.yaml", "--set=web.listen=127.0.0.1:0")
        self.url = next(line for line in running.stderr if "the pages are at" in line).split()[-1].rstrip("/")
        self.visit("/ide")
        self.press("Bluetooth")
        self.browser.switch_to.frame(self.on("iframe[src$='/ble']", lambda frame: frame))
        self.see("#summary", "Scanning")
        self.assertRegex(self.see("tr", "<b>Hall</b>"), "A4:C1:38:00:00:01\t-71 dBm\tD0 06 17")
        self.assertIn(f"{TX}\tRN\t72 65 61 64 79", self.see("table", "Server Shouter"))
        self.browser.switch_to.default_content()
        self.check_layout("bluetooth")
