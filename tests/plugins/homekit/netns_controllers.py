"""hap-controller, on the network's second host, as a user's controller. It finds the bridge by mDNS."""
import json
import shutil
import subprocess

from bridges import BRIGHTNESS, CELSIUS, HOME, ON, BridgeTest
from hap import CODE
from in_netns import ON_PEER
from running import PROJECT, wait_until

CONTROLLER = PROJECT / "tests/peers/hap-controller.mjs"
CONTROLLED, SENSED = ["pr", "pw", "ev"], ["pr", "ev"]
# The format, the permissions, the value, the unit, the least, the most and the step.
SERVICES = {
    "lightbulb": {"on": ["bool", CONTROLLED, False], "hue": ["float", CONTROLLED, 0, "arcdegrees", 0, 360, 1],
                  "saturation": ["float", CONTROLLED, 0, "percentage", 0, 100, 1],
                  "brightness": ["int", CONTROLLED, 50, "percentage", 0, 100, 1]},
    "sensor.temperature": {"temperature.current": ["float", SENSED, 21.5, "celsius", -270, 1000, 0.1]},
    "sensor.humidity": {"relative-humidity.current": ["float", SENSED, 45, "percentage", 0, 100, 1]},
    "sensor.light": {"light-level.current": ["float", SENSED, 0.0001, "lux", 0.0001, 100000]},
    "battery": {"battery-level": ["uint8", SENSED, 80, "percentage", 0, 100, 1],
                "status-lo-batt": ["uint8", SENSED, 0, 0, 1, 1], "charging-state": ["uint8", SENSED, 1, 0, 2, 1]},
    "sensor.contact": {"contact-state": ["uint8", SENSED, 1, 0, 1, 1]},
    "switch": {"on": ["bool", CONTROLLED, False]},
    "outlet": {"on": ["bool", CONTROLLED, False], "outlet-in-use": ["bool", SENSED, False]}}


def described(service):
    keys = "format", "perms", "value", "unit", "minValue", "maxValue", "minStep"
    return {each["type"]: [each[key] for key in keys if key in each]
            for each in service["characteristics"] if each["type"] != "name"}


class ControllerTest(BridgeTest):
    def start_controller(self):
        """Gives a process, which takes its commands in turn."""
        command = [*ON_PEER, "node", CONTROLLER, "--storage", "phone", "batch"]
        process = self.enterContext(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                                                     cwd=self.folder))
        self.addCleanup(process.kill)
        return process

    def control(self, line, ok=True, controller=None):
        """Gives the first line of the result."""
        controller = controller or self.phone
        print(line, file=controller.stdin, flush=True)
        result = json.loads(controller.stdout.readline())
        self.assertEqual(result.get("ok"), ok, f"{result}\n{self.daemon_log()}")
        return result

    def expect_announcement(self, **wanted):
        wait_until(lambda: wanted.items() <= self.control("discover --seconds 0")["accessories"][0].items(), wanted)

    def test_a_home_is_found_paired_listed_controlled_restarted_edited_and_unpaired(self):
        self.phone, listener = self.start_controller(), self.start_controller()
        self.launch()
        self.expect_log(f"pair with the code {CODE}, or X-HM://0023ISYWY")
        self.assertIn("M4: Error: 2", self.control("pair 031-45-155", ok=False)["error"])
        self.assertEqual(self.control(f"pair {CODE}")["id"], self.status()["Id"])
        self.expect_announcement(port=self.port, ci=2, pv="1.1", md="mote", availableToPair=False, **{"c#": 1})

        accessories = self.control("list")["accessories"]
        for accessory in accessories:
            self.assertEqual({each["type"] for each in accessory["services"][0]["characteristics"]},
                             {"identify", "manufacturer", "model", "name", "serial-number", "firmware.revision"})
        self.assertEqual(accessories[0]["services"][1]["type"], "protocol.information.service")
        self.assertEqual({each["services"][1]["type"]: described(each["services"][1]) for each in accessories[1:]},
                         SERVICES)

        self.assertEqual(self.control("subscribe --seconds 60", None, listener)["type"], "subscribed")
        self.ask("Set -7")
        self.control("set 2.On true Brightness 80")
        names = "calls", "lastDevice", "lastVariable", "lastValue", "power", "brightness"
        self.assertEqual([self.value(0, name) for name in names], [2, 0, 3, 80, 1, 80])
        reports = [json.loads(listener.stdout.readline()) for _ in range(3)]
        self.assertEqual({each["id"]: each["value"] for each in reports}, {CELSIUS: -7, ON: True, BRIGHTNESS: 80})

        self.kill()
        self.phone = self.start_controller()
        self.launch(HOME.replace('hkAdd("Lamp"', 'hkAdd("Bell", HK_SWITCH); hkVar(open); hkAdd("Lamp"'))
        self.assertEqual(self.control(f"get {BRIGHTNESS} 10.On")["characteristics"],
                         [{"id": BRIGHTNESS, "value": 50}, {"id": "10.10", "value": True}])
        self.expect_announcement(**{"c#": 2})

        shutil.copytree(self.folder / "phone", self.folder / "old")
        self.control("unpair")
        self.assertIn("M4: Error: 2", self.control("list --storage old", ok=False)["error"])
        self.expect_announcement(availableToPair=True)
