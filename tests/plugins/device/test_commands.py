"""The console commands, and their exact replies."""
import json
import re

from running import PROJECT, wait_until
from serving import DaemonTest

DEVICE = "extends: full\npacks:\n  device: {topic: box, mac: 02-ab-34-cd-56-ef, %s}\n"


class CommandsTest(DaemonTest):
    def check(self, dialogue):
        """Each line is a command, two blanks, and its reply."""
        for line in dialogue.strip().splitlines():
            command, reply = re.split(r"  +", line.strip())
            with self.connect() as client, client.makefile() as replies:
                client.sendall(command.encode() + b"\n")
                self.assertEqual(replies.readline().strip(), reply, command)

    def test_syntax(self):
        self.serve(DEVICE % "relays: [virtual]")
        self.check(r'''
            foo 1           {"Command":"Unknown","Input":"FOO 1"}
            Power9 1        {"Command":"Error","Input":"POWER9 1"}
            pOwEr           {"POWER":"OFF"}
            Power on        {"POWER":"ON"}
            Power ?         {"POWER":"ON"}
            Power 7         {"POWER":"ON"}
            Power1 false    {"POWER":"OFF"}
            _Power toggle   {"POWER":"ON"}
            Power blink     {"POWER":"Blink ON"}
            Power 4         {"POWER":"Blink OFF"}
            SetOption26 1   {"SetOption26":"ON"}
            Power stop      {"POWER1":"OFF"}
            TelePeriod 0x10  {"TelePeriod":16}
            TelePeriod 020  {"TelePeriod":16}
        ''')

    def test_several_outputs_and_a_light(self):
        self.serve(DEVICE % "relays: [virtual, virtual], dimmer: virtual")
        self.check('''
            Power2 1     {"POWER2":"ON"}
            Power0 2     {"POWER1":"ON","POWER2":"OFF","POWER3":"ON"}
            Power0 0     {"POWER1":"OFF","POWER2":"OFF","POWER3":"OFF"}
            Power4       {"Command":"Error","Input":"POWER4"}
            Dimmer 40    {"POWER3":"ON","Dimmer":40}
            Dimmer +     {"POWER3":"ON","Dimmer":50}
            Dimmer 101   {"POWER3":"ON","Dimmer":50}
            Dimmer 0     {"POWER3":"OFF","Dimmer":50}
            Dimmer -     {"POWER3":"ON","Dimmer":40}
            Fade2 0      {"Fade":"OFF"}
            Speed2 4     {"Speed":4}
            Speed        {"Speed":1}
        ''')

    def test_values(self):
        self.serve(DEVICE % "")
        self.check(r'''
            DeviceName Cellar      {"DeviceName":"Cellar"}
            FriendlyName1          {"FriendlyName1":"Cellar"}
            FriendlyName2 P"ü\mp   {"FriendlyName2":"P\"ü\\mp"}
            DeviceName "           {"DeviceName":"box"}
            OtaUrl do not update   {"OtaUrl":"do not update"}
            SetOption57 0          {"SetOption57":"OFF"}
            SetOption57 on         {"SetOption57":"ON"}
            SetOption36 7          {"SetOption36":7}
            SetOption999 1         {"Command":"Error","Input":"SETOPTION999 1"}
            TelePeriod 60          {"TelePeriod":60}
            TelePeriod 3601        {"TelePeriod":60}
            TelePeriod 5           {"TelePeriod":10}
            TelePeriod 0           {"TelePeriod":0}
            TelePeriod 1           {"TelePeriod":300}
            Var3 12.5              {"Var3":"12.5"}
            Mem16 a b              {"Mem16":"a b"}
            Mem17 a                {"Command":"Error","Input":"MEM17 a"}
            Event a=1              {"Event":"Done"}
            Backlog                {"Backlog":"Empty"}
            Restart                {"Restart":"1 to restart, 2 to halt"}
            Hostname               {"Hostname":"box-5871"}
            MqttPassword           {"MqttPassword":"****"}
            WebSend nowhere        {"WebSend":"Wrong parameters"}
        ''')
        self.assertEqual(self.ask("Var"), {f"Var{n}": "12.5" if n == 3 else "" for n in range(1, 17)})
        self.assertEqual(list(self.ask("Script 0").items())[:2], [("Script", "OFF"), ("StopOnError", "OFF")])
        self.assertEqual(self.ask("Rule1 1")["Script"], "ON")
        self.assertIn("neither + nor #", self.refusal("Topic a/#"))
        self.assertIn("%prefix%", self.refusal("FullTopic a/b"))
        self.assertIn("net.mqtt.host", self.refusal("MqttHost elsewhere"))

    def test_zones(self):
        self.serve(DEVICE % "")
        self.check('''
            Timezone +5:30          {"Timezone":"+05:30"}
            Timezone 14             {"Timezone":"+05:30"}
            Timezone -0:30          {"Timezone":"-00:30"}
            Timezone 1:39           {"Timezone":"+01:39"}
            Timezone 99             {"Timezone":99}
            TimeDst                 {"TimeDst":{"Hemisphere":0,"Week":0,"Month":3,"Day":1,"Hour":2,"Offset":120}}
            TimeStd 0,1,11,1,2,-300  {"TimeStd":{"Hemisphere":0,"Week":1,"Month":11,"Day":1,"Hour":2,"Offset":-300}}
            TimeStd 0,1,13,1,2,0    {"TimeStd":{"Hemisphere":0,"Week":1,"Month":11,"Day":1,"Hour":2,"Offset":-300}}
            Latitude 52.5           {"Latitude":52.500000}
            Latitude 91             {"Latitude":52.500000}
        ''')

    def test_status_has_what_clients_index(self):
        self.serve(DEVICE % "relays: [virtual, virtual], names: [Pump]")
        parts = {
            "": ("Status", "Module DeviceName FriendlyName Topic Power PowerOnState"),
            1: ("StatusPRM", "GroupTopic OtaUrl RestartReason Uptime StartupUTC BootCount"),
            2: ("StatusFWR", "Version BuildDateTime Core SDK Hardware"),
            3: ("StatusLOG", "WebLog TelePeriod SetOption"),
            4: ("StatusMEM", "ProgramSize Free Heap"),
            5: ("StatusNET", "Hostname IPAddress Gateway Subnetmask Mac"),
            6: ("StatusMQT", "MqttHost MqttPort MqttClient MqttUser MqttCount"),
            7: ("StatusTIM", "UTC Local StartDST EndDST Timezone"),
            8: ("StatusSNS", "Time"),
            10: ("StatusSNS", "Time"),
            11: ("StatusSTS", "Time Uptime UptimeSec Heap SleepMode Sleep LoadAvg MqttCount POWER1 POWER2 Wifi")}
        everything = self.ask("Status 0")
        self.assertEqual(set(everything), {key for key, _ in parts.values()})
        for number, (key, members) in parts.items():
            reply = self.ask(f"Status {number}")
            self.assertEqual(list(reply), [key])
            self.assertLessEqual(set(members.split()), set(reply[key]))
        self.assertEqual(everything["Status"]["FriendlyName"], ["Pump", "box2"])
        self.assertEqual(everything["StatusNET"]["Mac"], "02:AB:34:CD:56:EF")
        self.assertEqual(everything["StatusFWR"]["Version"], "14.6.0(mote)")
        self.assertEqual(self.ask("State").keys(), everything["StatusSTS"].keys())
        self.assertEqual(self.ask("Status 9")["Command"], "Error")

    def test_a_command_loads_the_pack_and_needs_neither_net_nor_gpio(self):
        self.serve("extends: slim\npacks: {device: }\n")
        self.assertNotIn("device", self.loaded())
        self.assertEqual(self.ask("Dimmer 30"), {"POWER": "ON", "Dimmer": 30})
        self.assertEqual(self.loaded() - {"std"}, {"device"})

    def test_each_command_in_the_manual_loads_the_pack(self):
        table = (PROJECT / "docs/device.md").read_text().split("| Command | Does |")[1].split("\n\n")[0]
        names = [name for row in table.splitlines()[2:] for name in re.findall(r"\w+", row.split("|")[1])]
        self.assertGreater(len(names), 40)
        self.serve("extends: full\n")
        for name in names:
            self.assertNotEqual(self.ask(name).get("Command"), "Unknown", name)
            self.do("PackUnload device")

    def test_serial_log_sets_the_level(self):
        self.write("p.tc", 'void Event(char e[]) { addLogLevel(3, "three %s", e); addLogLevel(4, "four %s", e); '
                           'print("seen"); }\nint main() { return 0; }')
        self.serve(DEVICE % "" + "slots: [{program: p.tc, autoexec: true}]")
        for count, level in enumerate([2, 3, 4], 1):
            self.assertEqual(self.ask(f"SerialLog {level}"), {"SerialLog": level})
            self.ask(f"Event at{level}")
            wait_until(lambda: len(self.printed()) == count, "the event")
        self.assertEqual(re.findall(r"\w+ at\d", self.daemon_log()), ["three at3", "three at4", "four at4"])

    def test_any_bytes_give_valid_json(self):
        self.serve(DEVICE % "")
        for name in b"DeviceName Var1 Mem2 Topic Timezone TimeStd Power Dimmer Status Publish Event Nothing".split():
            for payload in [b"\xff\xfe\x01", b'"\\', b"%s%n", b"9" * 40, b"-2147483648", b"x" * 5000, b",,,,,,,"]:
                with self.connect() as client, client.makefile("rb") as replies:
                    client.sendall(name + b" " + payload + b"\nStatus 0\n")
                    self.assertIsInstance(json.loads(replies.readline().strip() or "{}"), dict)
                    self.assertIn("Status", json.loads(replies.readline()))
