"""The builtins and the clusters' behaviour, through scenarios, which need no network."""
import json
import subprocess

from playing import ScenarioTest

LOGGING = """void MatterInvoke(int ep, int cluster, int command) {
    char call[20]; sprintf(call, "%d/%d;", cluster, command); printStr(call);
}"""
CONSTANTS = """MATTER_PLUG=0x10A MATTER_ONOFF_LIGHT=0x100 MATTER_DIMM_LIGHT=0x101 MATTER_TEMP_SENSOR=0x302
    MATTER_HUM_SENSOR=0x307 CLUSTER_ONOFF=6 CLUSTER_LEVEL=8 CLUSTER_TEMP=0x402 CLUSTER_HUM=0x405 CLUSTER_POWER=0x90
    CLUSTER_ENERGY=0x91"""


def step(stimulus=None, **more):
    """With `has` for the attributes that it expects, and `calls` for what MatterInvoke gets."""
    expect = {word: more.pop(key) for key, word in [("has", "matter"), ("calls", "output"), ("pin", "pin")]
              if key in more}
    return {**({"matter": stimulus} if stimulus else {}), **({"expect": expect} if expect else {}), **more}


class ModelTest(ScenarioTest):
    def device(self, kind, *steps, rest=LOGGING, setup="", **keys):
        self.passes(f"{rest} int main() {{ matterReset(); matterAdd(MATTER_{kind}); {setup} return matterStart(); }}",
                    json.dumps({"steps": [{"at": "1s", **steps[0]}, *steps[1:]], **keys}))

    def numbers(self, body):
        return " ".join(self.run_main(body, "--virtual-time"))


class LightTest(ModelTest):
    def test_on_off_follows_relay_1_both_ways_unless_the_program_takes_it(self):
        relay = {"device": {"relays": [4]}}
        self.device("PLUG", step("1/OnOff/Toggle", pin={4: "high"}), step(command="Power1 off", has={"1/OnOff/0": 0}),
                    step(command="Power1 on", has={"1/OnOff/0": 1}), step("1/OnOff/Off", pin={4: "low"}), rest="",
                    packs=relay)
        self.device("PLUG", step("1/OnOff/Toggle", has={"1/OnOff/0": True}, calls="6/2;", pin={4: "low"}), packs=relay)

    def test_timed_commands_reach_the_program_as_on_and_off(self):
        self.device("ONOFF_LIGHT", step({"1/OnOff/0x42": [0, 50, 20]}, calls="6/1;"),
                    step(after="4900ms", has={"1/OnOff/0": 1}), step(after="100ms", has={"1/OnOff/0": 0}, calls="6/0;"),
                    step({"1/OnOff/0x42": [1, 50, 0]}, has={"1/OnOff/0": 0}),
                    step({"1/OnOff/On": [], "1/OnOff/0x40": [0, 0]}, calls=["6/1;", "6/0;"]),
                    step({"1/OnOff/0x41": []}, has={"1/OnOff/0": 1}, calls="6/1;"))

    def test_a_level_moves_in_steps_and_switches_the_light(self):
        level = "1/Level/0"
        self.device("DIMM_LIGHT", step({"1/Level/MoveToLevel": [50, 0]}, has={level: 254}),
                    step({"1/Level/MoveToLevel": [54, 0, 1, 1]}, has={level: 54, "1/OnOff/0": 0}),
                    step({"1/Level/MoveToLevelWithOnOff": [254, 20]}, has={level: 54, "1/Level/1": 20}, calls="6/1;"),
                    step(after="1s", has={level: 154, "1/Level/1": 10}, calls=["8/4;"] * 10),
                    step({"1/Level/3": []}), step(after="5s", has={level: 154, "1/Level/1": 0}),
                    step({"1/Level/2": [0, 200, 0]}, has={level: 254}),
                    step({"1/Level/5": [1, 100]}), step(after="1s", has={level: 154}),
                    step(after="1600ms", has={level: 1, "1/OnOff/0": 0}, calls="6/0;"),
                    step({"1/Level/0x11": 80, "1/OnOff/On": []}, has={level: 80}, calls=["6/1;", "8/0;"]))

    def test_each_way_to_a_colour_ends_in_hue_and_saturation(self):
        hue, saturation, mode = "1/Color/0", "1/Color/1", "1/Color/8"
        self.device("COLOR_LIGHT", step({"1/OnOff/On": [], "1/Color/MoveToHueAndSaturation": [235, 100, 20]}),
                    step(after="1s", has={hue: 245, saturation: 50}), step({"1/Color/0": [15, 2, 0]}, has={hue: 15}),
                    step({"1/Color/1": [1, 100]}), step(after="3s", has={hue: 60}), step({"1/Color/0x47": []}),
                    step({"1/Color/2": [3, 70, 0], "1/Color/5": [1, 250, 0]}, has={hue: 245, saturation: 254}),
                    step({"1/Color/4": [3, 127]}), step(after="3s", has={saturation: 0}),
                    step({"1/Color/MoveToColor": [19661, 39322, 0]}, has={hue: "83..86", saturation: "248..", mode: 1}),
                    step({"1/Color/9": [-661, 678, 0], "1/Color/8": [1000, 0]}),
                    step(after="1s", has={"1/Color/3": 20000, "1/Color/4": 40000}),
                    step({"1/Color/MoveToColorTemperature": [370, 0]},
                         has={hue: "17..25", saturation: "150..180", mode: 2}, calls="768/10;"))

    def test_hue_and_saturation_may_move_at_once(self):
        self.device("COLOR_LIGHT", step({"1/OnOff/On": [], "1/Color/0": [100, 0, 5]}),
                    step({"1/Color/3": [200, 5]}, after="250ms"),
                    step(after="1s", has={"1/Color/0": 100, "1/Color/1": 200}))

    def test_a_white_light_has_only_its_temperature_within_its_range(self):
        self.device("CT_LIGHT", step({"1/OnOff/On": [], "1/Color/10": [9000, 0]},
                                     has={"1/Color/7": 500, "1/Color/0": "not there"}),
                    step({"1/Color/0x4C": [3, 400, 0, 200, 0]}, has={"1/Color/7": 200}),
                    step({"1/Color/0x4B": [1, 50, 0, 300]}), step(after="9s", has={"1/Color/7": 300}))


class ApplianceTest(ModelTest):
    def test_a_fans_mode_and_speed_follow_each_other(self):
        self.device("FAN", step({"1/Fan/2": 40}, has={"1/Fan/0": 2, "1/Fan/3": 40}),
                    step({"1/Fan/0": 4}, has={"1/Fan/2": 100}),
                    step({"1/Fan/0": 1}, has={"1/Fan/2": 33, "1/Fan/0": 1}))
        self.assertEqual(self.numbers("matterAdd(MATTER_FAN); matterSet(1, CLUSTER_FAN, ATTR_FAN_PERCENT_CUR, 7); "
                                      "print(matterGet(1, CLUSTER_FAN, 3));"), "7")

    def test_a_blind_is_there_at_once_unless_its_program_moves_it(self):
        self.device("WINDOW", step({"1/Window/GoToLiftPercentage": [2500]}, has={"1/Window/14": 2500, "1/Window/10": 0},
                                   calls="258/5;"))
        motor = """void EverySecond() {
            int at = matterGet(1, CLUSTER_WINDOW, ATTR_WC_LIFT);
            if (at < matterGet(1, CLUSTER_WINDOW, 11)) matterSet(1, CLUSTER_WINDOW, ATTR_WC_LIFT, at + 1000);
        }"""
        self.device("WINDOW", step("1/Window/DownOrClose", has={"1/Window/10": 10}),
                    step(after="3500ms", has={"1/Window/11": 10000}),
                    step("1/Window/StopMotion"), step(after="9s", has={"1/Window/14": "3000..4000", "1/Window/10": 0}),
                    rest=motor, setup="matterAttr(1, CLUSTER_WINDOW, 11, MTR_U16);")

    def test_identifying_counts_down(self):
        self.device("HUM_SENSOR", step({"1/Identify/0": [3]}, calls="3/0;"),
                    step(after="2500ms", has={"1/Identify/0": 1}),
                    step(after="1s", has={"1/Identify/0": 0}))

    def test_events_are_emitted(self):
        rest = """void EverySecond() {
            matterEvent(1, CLUSTER_SWITCH, EV_INITIAL_PRESS, 1, 0);
            matterSet(2, CLUSTER_BOOL_STATE, 0, tasm_uptime & 1);
        }"""
        self.device("GENERIC_SWITCH", step(has={"1/Switch/1": [1], "2/BoolState/0": [True]}, within="3s"),
                    step(has={"1/Switch/1": 1}),
                    rest=rest, setup="matterAdd(MATTER_CONTACT_SENSOR);")


class BuiltinTest(ModelTest):
    def test_the_references_constants(self):
        pairs = [each.split("=") for each in CONSTANTS.split()]
        self.assertEqual(self.numbers("".join(f"print({name});" for name, _ in pairs)),
                         " ".join(str(int(n, 0)) for _, n in pairs))

    def test_a_value_has_the_standards_type_and_is_null_rather_than_wrong(self):
        self.device("TEMP_SENSOR",
                    step(has={"1/Temp/0": -1235, "1/Hum/0": "null", "1/Power/8": 1500000, "1/Power/4": 230100,
                              "1/Energy/1": 18250500000, "1/Energy/2": "null", "1/0x40D/0": 412.5}),
                    setup="""
            matterSetFloat(1, CLUSTER_TEMP, 0, -12.349, 100);
            matterCluster(1, CLUSTER_HUM); matterSet(1, CLUSTER_HUM, 0, 50); matterSet(1, CLUSTER_HUM, 0, 10001);
            matterAttr(1, CLUSTER_POWER, 0, MTR_U32); matterSet(1, CLUSTER_POWER, 0, 1500);
            matterSetFloat(1, CLUSTER_POWER, ATTR_VOLTAGE, 230.1, 1000);
            matterCluster(1, CLUSTER_ENERGY); matterSetFloat(1, CLUSTER_ENERGY, ATTR_ENERGY_IMPORT, 18250.5, 1000000);
            matterCluster(1, CLUSTER_CO2); matterSetFloat(1, CLUSTER_CO2, 0, 412.5, 10);""")

    def test_a_programs_own_attributes_hold_what_their_types_can(self):
        names = "MTR_BOOL MTR_U8 MTR_U16 MTR_U32 MTR_U64 MTR_ENUM8 MTR_S16 MTR_S32 MTR_S64 MTR_FLOAT".split()
        for value, kept in (70000, "1 255 65535 70000 70000 255 32767 70000 70000 70000"), (-3,
                                                                                            "1 0 0 0 0 0 -3 -3 -3 -3"):
            self.assertEqual(self.numbers("matterAdd(MATTER_PLUG);" + "".join(
                f"matterAttr(1, 0xFFF1FC01, {n}, {name}); matterSet(1, 0xFFF1FC01, {n}, {value}); "
                f"print(matterGet(1, 0xFFF1FC01, {n}));"
                for n, name in enumerate(names))), kept)

    def test_each_mistake_is_named(self):
        for call, reason in [("matterSet(2, 6, 0, 1)", "no endpoint 2"), ("matterSet(0, 0x28, 2, 1)", "no endpoint 0"),
                             ("matterSet(1, 8, 0, 1)", "add it with matterCluster"),
                             ("matterSet(1, 6, 7, 1)", "declare it with matterAttr"),
                             ("matterSet(1, 6, 0xFFFC, 1)", "no number that a program can set"),
                             ("matterAttr(1, 6, 7, 10)", "none of the types"),
                             ("matterAdd(-1)", "no device type"),
                             ("for (int i = 0; i < 260; i++) matterAdd(MATTER_FAN)", "at most 253"),
                             ('matterName(65537, "a")', "no endpoint 65537"),
                             ("matterEvent(1, CLUSTER_SWITCH, 1, 1, 0)", "no cluster")]:
            self.assertEqual(self.numbers(f"matterAdd(MATTER_PLUG); matterStart(); {call}; print(matterGet(9, 9, 9));"),
                             "0")
            self.assert_logged(reason)

    def test_two_programs_share_the_node_and_a_name_can_change(self):
        self.write("q.tc", 'int main() { matterReset(); matterStart(); matterName(matterAdd(MATTER_FAN), "a"); '
                   'matterName(2, "' + "ä" * 20 + '"); return 0; }')
        self.device("PLUG", step(has={"1/OnOff/0": 0, "2/Bridged/5": "ä" * 16}),
                    step(command="TinyCStop 1", has={"2/Bridged/0x11": 0}, within="1s"), program=["p.tc", "q.tc"])

    def test_wrong_settings_and_a_damaged_state_are_refused_and_left_alone(self):
        self.numbers("matterStart();")
        state = (self.data / "matter.state").read_bytes()
        for content, reason in [(state[:-1], "it is damaged"), (b"", "is empty"),
                                (state[:8] + b"\2" + state[9:], "a newer version")]:
            (self.data / "matter.state").write_bytes(content)
            self.run_main("matterStart();", "--virtual-time", status=78)
            self.assert_logged(reason)
            self.assertEqual((self.data / "matter.state").read_bytes(), content)
        files = [f"--set=matter.attestation.{key}=program.tc" for key in ("dac", "key", "pai", "declaration")]
        for options, reason in (["--set=matter.passcode=12345678"],
                                "forbids"), (files[:1], "needs matter.attestation.key"), (files, "no certificate"):
            self.run_main("matterStart();", "--virtual-time", "--data=other", *options, status=78)
            self.assert_logged(reason)

    def test_credentials_on_another_curve_are_refused(self):
        subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:secp256k1 -nodes -subj /CN=a "
                       "-keyout key -out dac".split(), cwd=self.folder, check=True, capture_output=True)
        files = {"dac": "dac", "key": "key", "pai": "dac", "declaration": self.write("declaration", b"\x30\0")}
        self.run_main("matterStart();", "--virtual-time",
                      *(f"--set=matter.attestation.{key}={file}" for key, file in files.items()), status=78)
        self.assert_logged("the key is not one of P-256")

    def test_a_scenario_fails_for_what_does_not_hold(self):
        self.check_steps([("{at: 1s, expect: {matter: {1/OnOff/0: 1}}}", "1/OnOff/0 is 0"),
                          ("{at: 1s, expect: {matter: {1/OnOff/0: []}}}", "is not emitted"),
                          ("{at: 1s, matter: 2/OnOff/On, expect: {log: x}}", "no program has started that endpoint"),
                          ("{at: 1s, matter: {1/OnOff/0: true}, expect: {log: x}}", "it cannot be written")],
                         "int main() { matterAdd(MATTER_PLUG); return matterStart(); }")
