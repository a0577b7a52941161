"""The builtins, the word for scenarios and the stored state, none of which needs a network."""
import json
import shutil
from pathlib import Path

from playing import ScenarioTest

LAMP = """watch float power; float hue, saturation, brightness = 50; float sockets[2]; int bell; float heat = 20.04;
void HomeKitWrite(int device, int variable, float value) {
    char call[40]; sprintf(call, "%d/%d=%.1f,%.0f", device, variable, value, brightness); printStr(call);
}
void Command(char text[]) {
    char marks[20];
    sprintf(marks, "marks %d%d%d%d%d", written(power), hkReady(power), hkReady(power), hkReady(sockets[0]),
            hkReady(sockets[1]));
    printStr(marks);
    if (atoi(text) == 1) hkStop();
    if (atoi(text) == 2) { hkAdd("Gong", HK_SWITCH); hkVar(bell); hkStart(); }
    if (atoi(text) == 3) { heat = sqrt(-1.0); hue = 400; saturation = -3; brightness = 7.6; }
}
int main() {
    hkAdd("Lamp", HK_LIGHT); hkVar(power); hkVar(hue); hkVar(saturation); hkVar(brightness);
    hkAdd("Left", HK_OUTLET); hkVar(sockets[0]);
    hkAdd("Right", HK_OUTLET); hkVar(sockets[1]);
    hkAdd("Hall/Bell", HK_SWITCH); hkVar(bell);
    hkAdd("Oven", HK_TEMPERATURE); hkVar(heat);
    hkAdd("Bulb", HK_LIGHT); hkVar(bell);
    addCommand("Do");
    return hkStart();
}"""
GLOBALS = "float a = 1, b = 2, c = 3; int n = 40; char text[9];"


class BuiltinTest(ScenarioTest):
    def result(self, body, *options, **keywords):
        return " ".join(self.run_program(f"{GLOBALS} int main() {{\n{body}\nreturn 0; }}", "--virtual-time", *options,
                                         **keywords))

    def test_variables_are_bound_in_both_directions(self):
        self.passes(LAMP, """steps:
            - {at: 1s, homekit: {Lamp/On: true, Lamp/Brightness: 80}, expect: {output: ["0/0=1.0,80", "0/3=80.0,80"]}}
            - {homekit: {Right/On: 1}, expect: {output: "2/0=1.0", homekit: {Right/OutletInUse: true, Left/On: 0}}}
            - {homekit: {Hall/Bell/On: true}, expect: {homekit: {Bulb/On: true, Oven/CurrentTemperature: 20}}}
            - {command: Do 3, expect: {output: marks 11001}}
            - expect: {homekit: {Oven/CurrentTemperature: unreachable, Lamp/Hue: 360, Lamp/Saturation: 0}}
            - {expect: {homekit: {Lamp/Brightness: 8}}}
            - {command: Do 1, expect: {homekit: {Lamp/On: unreachable}}}
            - {command: Do 2, expect: {homekit: {Gong/On: true}}}
            - {never: {homekit: {Lamp/On: unreachable}}, for: 1s}""")

    def test_a_scenario_is_told_what_is_wrong(self):
        for step, status, message in [
                ("homekit: {Lamp/Brightness: 101}", 1, "refused with the status -70410: it cannot have that value"),
                ("homekit: {Oven/CurrentTemperature: 1}", 1, "it cannot be written"),
                ("homekit: {Bulb/Hue: 1}", 1, "'Bulb' has only Name, On"),
                ("expect: {homekit: {Lamb/On: true}}", 1, "no program has started an accessory 'Lamb'"),
                ("expect: {homekit: {Lamp/Brightness: 60..}}", 1, "Lamp/Brightness is 50"),
                ("homekit: {Lamp: true}", 78, "'Lamp' is no path such as Lamp/On"),
                ("homekit: {Lamp/On: maybe}", 78, "'maybe' is no number")]:
            scenario = f"steps: [{{at: 1s, {step}}}, {{expect: {{homekit: {{Lamp/On: false}}}}}}]"
            self.assertIn(message, self.play(scenario, LAMP, status=status))

    def test_a_descriptor_names_globals(self):
        descriptor = (">h 031-45-154\n; all kinds\nDimmer, 5, 0, a, , , n\r\nPlug,7,0,a,\nSwitch,8,0,a\n"
                      "T,10,0,b\nH,10,1,c\nL,10,2,n\nB,10,3,n,a,b\nC,10,5,a\n#\nignored")
        self.passes(f"{GLOBALS} int main() {{ return hkInit({json.dumps(descriptor)}); }}", """steps:
            - {at: 1s, command: HomeKit, expect: {reply: {HomeKit: {Code: 031-45-154}}}}
            - expect: {homekit: {Dimmer/Brightness: 40, Plug/OutletInUse: true, Switch/On: true, B/ChargingState: 2,
                T/CurrentTemperature: 2, H/CurrentRelativeHumidity: 3, L/CurrentAmbientLightLevel: 40,
                C/ContactSensorState: 1}}
            - {homekit: {Dimmer/Brightness: 70}, expect: {homekit: {B/BatteryLevel: 70}}}""")

    def test_mistakes_are_named_and_the_program_goes_on(self):
        for body, result, warning in [
                ('hkSetCode("111-11-111");', 0, "forbids the code 111-11-111 as too easy to guess, so controllers"),
                ('hkSetCode("11122333");', 0, "'11122333' is no setup code"),
                ("hkVar(a);", 0, "hkVar must follow hkAdd"),
                ('hkAdd("X", HK_CONTACT); hkVar(a); hkVar(b);', 0, "'X' has all 1 of its variables"),
                ('hkAdd("X", 9); hkVar(a);', -1, "'X' has the type 9, which is none of the HK_ constants"),
                ('hkAdd("X", HK_HUMIDITY);', -1, "'X' has no variable"),
                ('hkAdd("", HK_BATTERY); hkVar(a);', -1, "an accessory needs a name"),
                ('for (n = 0; n < 999; n++) { hkAdd("X", HK_LIGHT_SENSOR); hkVar(a); }', -1, "at most 149 accessories"),
                ('return hkInit("X,7,0,text") + 1;', "", "names 'text', which is no global number"),
                ('return hkInit(">h *\\nX,10,4,a") + 1;', "", "line 2 of the descriptor: a sensor's option is"),
                ('return hkInit("X,7") + 1;', "", "write name,category,option,variable"),
                ('return hkInit("X,7,0,a,b") + 1;', "", "more variables than the 1 of its type")]:
            with self.subTest(body):
                self.assertEqual(self.result(body + "print(hkStart());"), str(result))
                self.assert_logged("program.tc:2", warning)
        self.result("float local; hkVar(local);", status=65)
        self.assert_logged("must be a global")
        self.result("hkStart();", "--set=homekit.code=1234", status=78)
        self.assert_logged("XXX-XX-XXX")


class StateTest(ScenarioTest):
    def status(self):
        return json.loads(self.mote("do", "HomeKit")[0])["HomeKit"]

    def test_the_first_format_is_read_and_a_damaged_or_newer_one_is_refused_and_left_alone(self):
        self.data.mkdir()
        file = Path(shutil.copy(Path(__file__).with_name("version-1.state"), self.data / "homekit.state"))
        status, state = self.status(), file.read_bytes()
        self.assertEqual([each["Admin"] for each in status["Controllers"]], [True])
        self.assertEqual((status["Configuration"], status["Accessories"][7]),
                         (1, {"Id": 9, "Name": "Heater", "Program": "p", "Reachable": False}))
        for content, reason in [(state[:-1], "it is damaged"), (b"", "is empty"), (b"{}", "it is not such a file"),
                                (state[:8] + b"\2" + state[9:], "it is from a newer version of mote")]:
            file.write_bytes(content)
            self.run_main("hkReset(); hkStart();", "--virtual-time", status=78)
            self.assert_logged("homekit.state", reason, "It is left as it is")
            self.assertEqual(file.read_bytes(), content)

        file.write_bytes(state)
        self.run_main("hkReset();", "--virtual-time")
        self.assertEqual(self.status()["Controllers"], [])
        self.assertNotEqual(self.status()["Id"], status["Id"])
