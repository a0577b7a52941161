"""Starts a daemon that is a HomeKit bridge, on a network of its own."""
import contextlib
import json
import os

from hap import CODE, Refused, Session
from running import wait_until
from serving import DaemonTest

assert "IN_NETNS_PEER" in os.environ, "these tests run only through in_netns.py"
# The accessories have the ids 2 to 9. `Set N` makes N the temperature, or NaN for 0.
HOME = """float power, hue, saturation, brightness = 50, celsius = 21.54, humidity = 45, lux;
float level = 80, low, charging = 1, open = 1, fan, heater;
int calls; int lastDevice = -1, lastVariable = -1; float lastValue; int slow;
void HomeKitWrite(int device, int variable, float value) {
    calls++; lastDevice = device; lastVariable = variable; lastValue = value;
    if (device == 6) fan = 0;
    if (brightness == 13) delay(60000);
    if (brightness == 66) calls /= slow;
}
void Command(char text[]) { celsius = atoi(text) ? atoi(text) : sqrt(-1.0); }
int main() {
    hkSetCode("031-45-154");
    hkAdd("Lamp", HK_LIGHT); hkVar(power); hkVar(hue); hkVar(saturation); hkVar(brightness);
    hkAdd("Room", HK_TEMPERATURE); hkVar(celsius);
    hkAdd("Air", HK_HUMIDITY); hkVar(humidity);
    hkAdd("Sky", HK_LIGHT_SENSOR); hkVar(lux);
    hkAdd("Cell", HK_BATTERY); hkVar(level); hkVar(low); hkVar(charging);
    hkAdd("Door", HK_CONTACT); hkVar(open);
    hkAdd("Fan", HK_SWITCH); hkVar(fan);
    hkAdd("Heater", HK_OUTLET); hkVar(heater);
    addCommand("Set");
    return hkStart();
}"""
ON, HUE, BRIGHTNESS, CELSIUS, FAN, HEATER, IN_USE = "2.10", "2.11", "2.13", "3.10", "8.10", "9.10", "9.11"


class BridgeTest(DaemonTest):
    def launch(self, source=HOME, packs=None, **more_programs):
        programs = {"p": source, **more_programs}
        slots = [{"program": self.write(f"{name}.tc", text).name, "autoexec": True} for name, text in programs.items()]
        self.serve(json.dumps({"extends": "full", "packs": packs or {}, "slots": slots}))
        wait_until(lambda: "starting" not in self.states().values(), "main")
        self.port = self.status()["Port"]

    def kill(self):
        self.daemon.kill()
        self.daemon.wait()

    def status(self):
        return self.ask("HomeKit")["HomeKit"]

    def dial(self, host="fd00:6d6f:7465::1", source=None):
        return self.enterContext(contextlib.closing(Session((host, self.port), source)))

    def pair(self, code=CODE):
        """Gives the administrator's session, and leaves that controller as `owner`."""
        session = self.dial()
        self.owner = session.pair(code)
        return session.verify(self.owner)

    @contextlib.contextmanager
    def refused(self, state, error):
        with self.assertRaises(Refused) as caught:
            yield
        self.assertEqual(caught.exception.args, (state, error))
