"""What the device keeps in device.json."""
import json
import shutil
from pathlib import Path

from running import wait_until
from serving import DaemonTest


class StoreTest(DaemonTest):
    def give(self, *commands, options=()):
        """Gives the commands in a run of their own, and returns their replies as one object."""
        body = "".join(f'tasmCmd("{command}", t); print(t); print("");' for command in commands)
        lines = self.run_main("char t[999];" + body, *options)
        return {key: value for line in lines for key, value in json.loads(line).items()}

    def test_a_stored_sample_opens(self):
        self.data.mkdir()
        shutil.copy(Path(__file__).with_name("stored.json"), self.data / "device.json")
        replies = self.give("Power", "Mem3", "Timezone", "DeviceName", "SetOption57", "Status 5")
        self.assertEqual(replies.pop("StatusNET")["Mac"], "02:11:22:33:44:55")
        self.assertEqual(replies, {"POWER": "ON", "Mem3": "Küche", "Timezone": "+05:30", "DeviceName": "Cellar",
                                   "SetOption57": "ON"})

    def test_each_folder_has_its_own_lasting_mac(self):
        macs = [self.give("Status 5", options=[f"--data={folder}"])["StatusNET"]["Mac"] for folder in "aba"]
        self.assertEqual(macs[0], macs[2])
        self.assertNotEqual(macs[0], macs[1])
        self.assertEqual((self.folder / "a/device.json").stat().st_mode & 0o777, 0o600)

    def test_asking_makes_no_folder(self):
        self.give("Power", "Var1 a", "Timezone")
        self.assertFalse(self.data.exists())

    def test_the_later_of_command_and_manifest_wins(self):
        self.give("TelePeriod 20", options=["--set=device.teleperiod=60s"])
        self.assertEqual(self.give("TelePeriod", options=["--set=device.teleperiod=60s"]), {"TelePeriod": 20})
        self.assertEqual(self.give("TelePeriod", options=["--set=device.teleperiod=90s"]), {"TelePeriod": 90})

    def test_a_damaged_file_is_kept(self):
        for content in ['{"values": {"Mem1": "a', "[]", '{"values": {"Power": 1}}']:
            self.write("mote-data/device.json", content)
            self.assertEqual(self.give("Mem1 b"), {"Mem1": "b"})
            self.assert_logged("is damaged")
            self.assertIn(content, [kept.read_text() for kept in self.data.glob("device.json.damaged*")])

    def test_values_out_of_range_do_no_harm(self):
        names = "Power Dimmer Speed Fade PowerOnState TelePeriod Timezone TimeStd TimeDst Latitude Mac BootCount Topic"
        for value in ["", "-9223372036854775808", "9223372036854775807", "nan", "99", "9,9,99,9,99,99999"]:
            self.write("mote-data/device.json", json.dumps({"values": dict.fromkeys(names.split(), value)}))
            self.assertIn("StatusTIM", self.give("Power 2", "Dimmer +", "Latitude", "TimeStd", "Status 7", "Status 5"))

    def test_a_switch_is_stored_without_a_stop_and_two_runs_keep_each_others_changes(self):
        self.serve("extends: full\n")
        self.ask("Mem1 daemon")
        self.give("Mem2 run")
        self.ask("Power on")
        wait_until(lambda: '"Power": "1"' in (self.data / "device.json").read_text(), "the save")
        self.daemon.kill()
        self.daemon.wait()
        self.assertEqual(self.give("Mem1", "Mem2", "Power"), {"Mem1": "daemon", "Mem2": "run", "POWER": "ON"})
