"""examples/shared-light with a real controller on each of its four sides."""
import contextlib
import importlib
import json
import re
import sys
import urllib.request

from bridges import BRIGHTNESS, ON, BridgeTest
from running import PROJECT, wait_until
from servers import Broker

sys.path.append(str(PROJECT / "tests/plugins/matter"))
authority, matter = map(importlib.import_module, ["authority", "controller"])
ON_OFF, LEVEL = 6, 8


class SharedLightTest(BridgeTest):
    def test_each_side_sees_the_changes_of_the_others(self):
        broker = Broker(self).start()
        self.start_daemon(PROJECT / "examples/shared-light/dimmer.yaml", f"--set=net.mqtt.port={broker.port}",
                          f"--set=matter.passcode={matter.PASSCODE}")
        self.port = wait_until(lambda: self.status()["Port"], "hkInit")
        url = re.search(r"the pages are at (http://.*)/", self.daemon_log())[1]
        home = self.pair(self.status()["Code"])
        hub = matter.commission(lambda: self.enterContext(contextlib.closing(matter.Session(("::1", 5540)))),
                                authority.Authority(1))
        broker.take("tele/lamp/LWT", "Online")

        def fetch(target):
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + target) as response:
                return response.read()

        for change, percent, level in [(lambda: home.write({ON: True, BRIGHTNESS: 50}), 50, 127),
                                       (lambda: hub.invoke(1, LEVEL, 0, 51, 0, 0, 0), 20, 51),
                                       (lambda: broker.publish("cmnd/lamp/Dimmer", "100"), 100, 254),
                                       (lambda: fetch("/cm?cmnd=Dimmer%2010"), 10, 25)]:
            change()
            broker.take("stat/lamp/RESULT", f'"Dimmer":{percent}')
            wait_until(lambda: home.read(ON, BRIGHTNESS) == [True, percent], "HomeKit")
            wait_until(lambda: [hub.read(1, ON_OFF, 0), hub.read(1, LEVEL, 0)] == [True, level], "Matter")
            self.assertEqual(json.loads(fetch("/cm?cmnd=Dimmer"))["Dimmer"], percent)
