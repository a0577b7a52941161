"""matter.js, on the network's second host, as a user's controller."""
import json
import os
import queue
import re
import subprocess
import threading
import unittest

from in_netns import ON_PEER
from nodes import NodeTest
from running import PROJECT, wait_until

CONTROLLER = PROJECT / "tests/peers/matter-controller.mjs"
CODE, QR = "34970112332", "MT:Y.K90AFN00KA0648G00"
CONSTANTS = (PROJECT / "plugins/matter/runtime/constants.hpp").read_text()
TYPES, CLUSTERS = (re.findall(rf'"({prefix}_\w+)", (\w+)', CONSTANTS) for prefix in ("MATTER", "CLUSTER"))
HOME = """int calls; int level; int hue; int saturation;
void MatterInvoke(int endpoint, int cluster, int command) {
    calls++;
    level = matterGet(2, CLUSTER_LEVEL, 0);
    hue = matterGet(2, CLUSTER_COLOR, 0); saturation = matterGet(2, CLUSTER_COLOR, 1);
}
void Command(char text[]) {
    if (atoi(text) < 0) matterSetFloat(3, CLUSTER_TEMP, 0, atoi(text), 100);
    else matterEvent(4, CLUSTER_SWITCH, EV_MULTI_COMPLETE, 1, atoi(text));
    responseCmnd("Done");
}
int main() {
    matterAdd(MATTER_PLUG); matterAdd(MATTER_COLOR_LIGHT);
    matterAdd(MATTER_TEMP_SENSOR); matterAdd(MATTER_GENERIC_SWITCH);
    matterCluster(1, CLUSTER_POWER); matterAttr(1, CLUSTER_POWER, 0, MTR_U32); matterSet(1, CLUSTER_POWER, 0, 230);
    addCommand("Set");
    return matterStart();
}"""
NOW = {"transitionTime": 0, "optionsMask": {}, "optionsOverride": {}}


def require_node():
    version = subprocess.check_output(["node", "-p", "process.versions.node"], text=True)
    if [int(part) for part in version.split(".")] < [18, 19]:
        raise (AssertionError if os.environ.get("CI") else unittest.SkipTest)("matter.js needs Node 18.19 or later")


class Controller:
    """One process, which takes its commands in turn."""

    def __init__(self, test, name):
        self.test, self.log, self.lines = test, test.folder / f"{name}.log", queue.Queue()
        command = [*ON_PEER, "node", CONTROLLER, "--storage", test.folder / name, "--timeout", "150", "batch"]
        with open(self.log, "a") as log:
            self.process = test.enterContext(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                                              stderr=log, text=True))
        test.addCleanup(self.process.kill)
        threading.Thread(target=self.read, daemon=True).start()

    def read(self):
        for line in self.process.stdout:
            self.lines.put(json.loads(line))
        self.lines.put({"ok": "the controller has ended"})

    def begin(self, line, content=None):
        print(line if content is None else f"{line} '{json.dumps(content)}'", file=self.process.stdin, flush=True)

    def expect(self, **members):
        """Gives the next line that has them, which must come before the command's end."""
        while not members.items() <= (line := self.lines.get(timeout=170)).items():
            self.test.assertNotIn("ok", line, f"{self.log.read_text()[-3000:]}\n{self.test.daemon_log()}")
        return line

    def run(self, line, content=None, ok=True):
        self.begin(line, content)
        return self.expect(ok=ok)

    def end(self):
        self.process.stdin.close()
        self.process.wait()


class ControllerTest(NodeTest):
    @classmethod
    def setUpClass(cls):
        require_node()

    def test_a_home_is_commissioned_controlled_shared_restarted_and_unpaired(self):
        first, second = Controller(self, "first"), Controller(self, "second")
        self.launch(HOME)
        self.expect_log(f"pair with the code 3497-011-2332, or {QR}")
        first.run(f"commission {CODE} --attestation local")
        first.run("invoke 1 OnOff toggle")
        self.assertEqual((self.value(0, "calls"), first.run("read 1 OnOff onOff")["value"]), (1, True))
        self.assertEqual(first.run("read 1 ElectricalPowerMeasurement activePower")["value"], 230_000)
        first.run("invoke 2 LevelControl moveToLevelWithOnOff", {"level": 100, **NOW})
        first.run("invoke 2 ColorControl moveToHueAndSaturation", {"hue": 85, "saturation": 200, **NOW})
        self.assertEqual([self.value(0, name) for name in ("level", "hue", "saturation")], [100, 85, 200])

        first.begin("subscribe --seconds 6")
        first.expect(type="subscribed")
        self.ask("Set -7")
        first.expect(type="report", attribute="measuredValue", value=-700)
        self.ask("Set 2")
        first.expect(event="multiPressComplete", value={"previousPosition": 1, "totalNumberOfPressesCounted": 2})
        first.expect(ok=True)

        second.run(f"commission {first.run('open-window')['code']} --attestation local")
        self.assertEqual(len(second.run("read 0 OperationalCredentials fabrics --unfiltered")["value"]), 2)
        first.end()
        self.kill()
        # On another port it is found only through mDNS.
        self.launch(HOME, port=5541)
        first = Controller(self, "first")
        first.run("invoke 1 OnOff on")
        self.ask("MatterRemove 2")
        first.run("unpair")
        wait_until(lambda: self.status()["Open"], "the window")
        first.run(f"commission {QR} --attestation local")
        first.run("invoke 1 OnOff off")
        self.assertEqual(self.value(0, "calls"), 2)

    def test_with_given_credentials_it_passes_strict_attestation_and_lists_every_device_type(self):
        controller = Controller(self, "strict")
        controller.run(f"test-credentials {self.folder} 0xfff2 0x8005")
        everything = "".join(f'matterName(matterAdd({name}), "Büro");' for name,
                             _ in TYPES) + "int all = matterAdd(MATTER_AIRQUALITY_SENSOR);"
        everything += "".join(f"matterCluster(all, {name});" for name, _ in CLUSTERS)
        everything += "matterSet(all, CLUSTER_ENERGY, 1, 5); matterSet(all, CLUSTER_POWER, 4, 5);"
        everything += "matterSet(all, CLUSTER_BATTERY, 12, 5);"
        self.launch(f"int main() {{ {everything} return matterStart(); }}",
                    attestation={"dac": "dac.der", "key": "dac-key.pem", "pai": "pai.der", "declaration": "cd.der"})
        paired = controller.run(f"commission {self.status()['QR']} --attestation strict")
        self.assertEqual((paired["vendorId"], paired["productId"]), (0xFFF2, 0x8005))
        endpoints = controller.run("list")["endpoints"]
        self.assertEqual([each["deviceTypes"][0]["id"] for each in endpoints[1:-2]], [int(id, 0) for _, id in TYPES])
        self.assertLessEqual({int(id, 0) for _, id in CLUSTERS},
                             {cluster["id"] for cluster in endpoints[-2]["clusters"]})
        self.assertEqual(controller.run("read 1 BridgedDeviceBasicInformation nodeLabel")["value"], "Büro")
        self.assertEqual(self.daemon_log().count("warning"), 0, self.daemon_log())

    def test_with_a_fifth_of_the_packets_lost_it_is_commissioned_and_runs_each_command_once(self):
        # Each way, every fifth one: a random loss would now and then exceed what the controller tries.
        rules = """table inet lossy {
            chain in { type filter hook input priority 0; udp dport 5540 numgen inc mod 5 == 1 counter drop; }
            chain out { type filter hook postrouting priority 0; udp sport 5540 numgen inc mod 5 == 2 counter drop; }
        }"""
        subprocess.run(["/usr/sbin/nft", "-f", "-"], input=rules, text=True, check=True)
        self.addCleanup(subprocess.run, ["/usr/sbin/nft", "flush", "ruleset"], check=True)
        controller = Controller(self, "lossy")
        self.launch()
        controller.run(f"commission {CODE} --attestation local")
        for _ in range(9):
            controller.run("invoke 1 OnOff toggle")
        self.assertEqual((self.value(0, "calls"), controller.run("read 1 OnOff onOff")["value"]), (9, True))
        counts = re.findall(r"packets (\d+)", subprocess.check_output(["/usr/sbin/nft", "list", "ruleset"], text=True))
        self.assertEqual([int(count) > 5 for count in counts], [True, True])
