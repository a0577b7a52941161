"""A device on a real Mosquitto."""
import json
import os
import signal
import subprocess
from types import SimpleNamespace

from running import SECONDS, wait_until
from servers import Broker, certificate, program, serve_tcp, silent_port
from serving import DaemonTest

MAC = "02AB34CD56EF"
DISCOVERY = f"tasmota/discovery/{MAC}"
SCRIPT = r"""char t[300]; int count; int in_order = 1; int links;
void Command(char cmd[]) { sprintf(t, "{\"Got\":\"%s\"}", cmd); responseCmnd(t); }
void JsonCall() { responseAppend(",\"Tank\":{\"Level\":7}"); }
void OnMqttConnect() { sprintf(t, "%d %d", ++links, tasm_mqttcon); mqttPublish("out/links", t); }
void OnMqttDisconnect() { addLog("lost %d %d", tasm_mqttcon, mqttPublish("out/lost", "")); }
void OnMqttData(char topic[], char payload[]) {
    if (strFind(topic, "in/count") == 0) { in_order &= atoi(payload) == count++; return; }
    if (strFind(topic, "in/stop") == 0) mqttUnsubscribe("room/+/temp");
    char reply[300];
    sprintf(reply, "%s %d %.20s", topic, strlen(payload), payload);
    mqttPublish("out/echo", reply, 0);
}
int main() { addCommand("Tank"); mqttSubscribe("in/#"); mqttSubscribe("room/+/temp"); return 0; }
"""


class MqttTest(DaemonTest):
    def start_device(self, broker, *settings):
        self.write("p.tc", SCRIPT)
        settings = ["device.topic=box", "net.mqtt.host=127.0.0.1", f"net.mqtt.port={broker.port}", f"device.mac={MAC}",
                    *settings]
        self.serve("extends: full\nslots: [{program: p.tc, autoexec: true}]\n", *[f"--set={s}" for s in settings])

    def connected(self, *settings):
        broker = Broker(self).start()
        self.start_device(broker, *settings)
        broker.take("out/links")
        return broker

    def assert_works(self, broker):
        self.assertEqual(broker.take("tele/box/LWT"), "Online")
        broker.take("out/links")
        broker.publish("cmnd/box/TankFill", "20 l")
        self.assertEqual(broker.take("stat/box/RESULT"), '{"Got":"FILL 20 l"}')
        broker.publish("in/a", "b")
        self.assertEqual(broker.take("out/echo"), "in/a 1 b")


class PresenceTest(MqttTest):
    def test_it_introduces_itself(self):
        broker = self.connected("device.relays.1=17", "device.names.1=Pump", "device.name=Cellar")
        self.assertEqual(broker.retained("tele/box/LWT"), "Online")
        self.assertEqual(json.loads(broker.take("tele/box/INFO1")), {"Info1": {
            "Module": "mote", "Version": "14.6.0(mote)", "FallbackTopic": "cmnd/DVES_CD56EF_fb/",
            "GroupTopic": "cmnd/tasmotas/"}})
        self.assertEqual(list(json.loads(broker.take("tele/box/INFO2"))["Info2"]),
                         ["WebServerMode", "Hostname", "IPAddress"])
        self.assertEqual(json.loads(broker.take("tele/box/INFO3"))["Info3"]["BootCount"], 1)
        self.assertEqual(json.loads(broker.take("tele/box/STATE"))["POWER"], "OFF")
        self.assertEqual(json.loads(broker.take("tele/box/SENSOR"))["Tank"], {"Level": 7})

        config = json.loads(broker.retained(f"{DISCOVERY}/config"))
        self.assertRegex(config.pop("ip"), r"^[\d.]+$")
        self.assertEqual(config, {
            "dn": "Cellar", "fn": ["Pump"] + [None] * 8, "hn": "box-5871", "mac": MAC, "md": "mote", "ty": 0, "if": 0,
            "cam": 0, "ofln": "Offline", "onln": "Online", "state": ["OFF", "ON", "TOGGLE", "HOLD"], "sw": "14.6.0",
            "t": "box", "ft": "%prefix%/%topic%/", "tp": ["cmnd", "stat", "tele"], "rl": [1] + [0] * 8,
            "swc": [-1] * 9, "swn": [None] * 9, "btn": [0] * 9, "lk": 0, "lt_st": 0, "bat": 0, "dslp": 0, "sho": [],
            "so": dict.fromkeys("4 11 13 17 20 30 68 73 82 114 117".split(), 0), "sht": [], "ver": 1})
        broker.take(f"{DISCOVERY}/sensors", "Tank")
        sensors = json.loads(broker.retained(f"{DISCOVERY}/sensors"))
        self.assertEqual((sensors["ver"], sensors["sn"]["Tank"]), (1, {"Level": 7}))

    def test_discovery_follows_changes(self):
        broker = self.connected()
        self.assertEqual(json.loads(broker.take(f"{DISCOVERY}/config"))["rl"][0], 0)
        self.ask("Dimmer 5")
        config = json.loads(broker.take(f"{DISCOVERY}/config"))
        self.assertEqual((config["rl"][0], config["lt_st"], config["lk"]), (2, 1, 1))
        self.ask("DeviceName Attic")
        self.assertEqual(json.loads(broker.take(f"{DISCOVERY}/config"))["dn"], "Attic")
        self.write("q.tc", program("", r'void JsonCall() { responseAppend(",\"New\":{\"Power\":1}"); }'))
        self.do("TinyCRun 1 q.tc")
        self.assertLessEqual({"Tank", "New"}, set(json.loads(broker.take(f"{DISCOVERY}/sensors", "New"))["sn"]))
        self.ask("SetOption19 1")
        self.assertEqual(broker.take(f"{DISCOVERY}/config"), "")
        wait_until(lambda: (f"{DISCOVERY}/sensors", "") in broker.messages, "the sensors to go")

    def test_replies_and_their_topics(self):
        broker = self.connected()
        broker.publish("cmnd/box/POWER", "ON")
        wait_until(lambda: ("stat/box/POWER", "ON") in broker.messages, "the state")
        self.assertEqual([message for message in broker.messages if message[0].startswith("stat/")],
                         [("stat/box/RESULT", '{"POWER":"ON"}'), ("stat/box/POWER", "ON")])
        broker.take("stat/box/RESULT")
        for topic, payload, answer, part in [
                ("cmnd/tasmotas/var1", "a", "stat/box/RESULT", '{"Var1":"a"}'),
                ("cmnd/DVES_CD56EF_fb/Var2", "b", "stat/box/RESULT", '{"Var2":"b"}'),
                ("cmnd/box/nonsense", "", "stat/box/RESULT", '{"Command":"Unknown","Input":"NONSENSE"}'),
                ("cmnd/box/STATE", "", "stat/box/RESULT", '"UptimeSec"'),
                ("cmnd/box/STATUS", "", "stat/box/STATUS", '{"Status":{'),
                ("cmnd/box/STATUS", "10", "stat/box/STATUS10", '"Tank":{"Level":7}'),
                ("cmnd/box/STATUS", "0", "stat/box/STATUS11", '{"StatusSTS":{'),
                ("cmnd/box/Status0", "", "stat/box/STATUS0", '"StatusMQT":{"MqttHost":"127.0.0.1"'),
                ("cmnd/box/Backlog", "_Var3 hidden; Publish2 a/b#c d e", "a/b c", "d e"),
                ("cmnd/box/Backlog0", "SetOption59 1; Power 0", "tele/box/STATE", '"POWER":"OFF"'),
                ("cmnd/box/Backlog0", "SetOption4 1; Var4", "stat/box/VAR", '{"Var4":""}')]:
            broker.publish(topic, payload)
            self.assertIn(part, broker.take(answer, part))
        self.assertEqual(broker.retained("a/b c"), "d e")
        self.assertNotIn(("stat/box/RESULT", '{"Var3":"hidden"}'), broker.messages)

    def test_offline_after_a_stop_and_after_a_crash(self):
        broker = Broker(self).start()
        for end in ["terminate", "kill"]:
            self.start_device(broker)
            self.assert_works(broker)
            getattr(self.daemon, end)()
            self.daemon.wait()
            self.assertEqual(broker.take("tele/box/LWT"), "Offline")
            self.assertEqual(broker.retained("tele/box/LWT"), "Offline")

    def test_a_new_topic_and_a_restart(self):
        broker = self.connected()
        broker.publish("cmnd/box/Backlog0", "FullTopic home/%topic%/%prefix%; Topic shed")
        broker.take("home/shed/tele/LWT", "Online")
        broker.publish("home/shed/cmnd/Restart", "1")
        self.assertEqual(broker.take("home/shed/stat/RESULT", "Restart"), '{"Restart":"Restarting"}')
        broker.take("home/shed/tele/LWT", "Offline")
        broker.take("home/shed/tele/INFO3", "Software/System restart")
        self.assertEqual([payload for topic, payload in broker.messages if topic == "tele/box/LWT"], ["Online", ""])

    def test_two_folders_share_a_broker(self):
        broker = Broker(self).start()
        self.write("p.tc", program(""))
        for folder in "ab":
            self.start("run", "p.tc", f"--data={folder}", "--set=net.mqtt.host=localhost",
                       f"--set=net.mqtt.port={broker.port}")
        wait_until(lambda: sum(payload == "Online" for _, payload in broker.messages) == 2, "both")
        broker.publish("cmnd/tasmotas/Status", "6")

        def clients():
            found = [json.loads(payload)["StatusMQT"] for topic, payload in broker.messages if "STATUS6" in topic]
            return len(found) == 2 and {(status["MqttClient"], status["MqttCount"]) for status in found}
        self.assertEqual([count for _, count in wait_until(clients, "both replies")], [1, 1])


class ScriptsTest(MqttTest):
    def test_wildcards_and_unsubscribing(self):
        broker = self.connected()
        for ignored, heard in [("room/a/b/temp", "room/hall/temp"), ("room/temp", "in/stop"), ("room/a/temp", "in/x")]:
            for topic in ignored, heard:
                broker.publish(topic, "1", "-q", "1")
            self.assertEqual(broker.take("out/echo"), f"{heard} 1 1")

    def test_a_burst_comes_whole_and_in_order(self):
        broker = self.connected()
        broker.publish("in/count", "".join(f"{number}\n" for number in range(900)), "-l")
        wait_until(lambda: self.value(0, "count") == 900, "all messages")
        self.assertEqual(self.value(0, "in_order"), 1)

    def test_oversized_and_binary_payloads(self):
        broker = self.connected("net.mqtt.payload=1kB")
        broker.publish("in/big", "x" * 3_000_000)
        self.assertEqual(broker.take("out/echo"), "in/big 1024 " + "x" * 20)
        broker.publish("in/binary", b"a\xff\x00b")
        self.assertEqual(broker.take("out/echo"), "in/binary 2 a\ufffd")
        broker.publish("cmnd/box/Var1", "y" * 2000)
        broker.publish("cmnd/box/Var2", b'\xff"\n\x00z')
        self.assertEqual(list(json.loads(broker.take("stat/box/RESULT"))), ["Var2"])
        self.expect_log("a command from the broker is dropped")

    def test_a_short_run_delivers_what_it_publishes(self):
        broker = Broker(self).start()
        printed = self.run_program(program('print(mqttPublish("a", "1")); print(mqttPublish("a/#", "")); '
                                           'print(mqttSubscribe("a/#/b")); tasmDefer("Publish b 2");'),
                                   "--virtual-time", "--set=net.mqtt.host=127.0.0.1",
                                   f"--set=net.mqtt.port={broker.port}")
        self.assertEqual(printed, ["0", "-1", "-1"])
        self.assertEqual([broker.take("a"), broker.take("b")], ["1", "2"])


class TroubleTest(MqttTest):
    def test_a_broker_that_is_absent_at_first_and_then_killed(self):
        broker = Broker(self)
        self.start_device(broker)
        self.expect_log("cannot use the MQTT broker")
        self.ask("TelePeriod 60")
        for links in 1, 2:
            self.assert_works(broker.start()) if links == 1 else self.assert_recovers(broker)
            self.assertIn('"mac"', broker.retained(f"{DISCOVERY}/config"))
            self.assertEqual(self.ask("Status 6")["StatusMQT"]["MqttCount"], links)
            broker.kill()
            self.expect_log("lost 0 -1", links)
        lines = [line for line in self.daemon_log().splitlines() if "broker" in line]
        self.assertEqual([[word for word in ["cannot use", "connected", "is gone"] if word in line] for line in lines],
                         [["cannot use"], ["connected"], ["is gone"], ["connected"], ["is gone"]])

    def assert_recovers(self, broker):
        """The device is held until there is a subscriber to see what it has kept."""
        self.ask("Power on")
        self.ask("TelePeriod 60")
        self.ask("Power off")
        self.daemon.send_signal(signal.SIGSTOP)
        broker.start()
        self.daemon.send_signal(signal.SIGCONT)
        self.assertEqual([json.loads(broker.take("tele/box/STATE")).get("POWER") for _ in range(2)], ["ON", "OFF"])
        self.assert_works(broker)

    def test_passwords(self):
        passwords = self.write("passwords", "")
        subprocess.run(["mosquitto_passwd", "-b", passwords, "me", "s3cret"], check=True)
        broker = Broker(self, f"password_file {passwords}").start()
        self.start_device(broker, "net.mqtt.user=me", "net.mqtt.password=s3cret-not")
        self.expect_log("it refuses the login; check net.mqtt.user and net.mqtt.password")
        self.stop_daemon(self.daemon)
        self.start_device(broker, "net.mqtt.user=me", "net.mqtt.password=s3cret", "log.level=debug")
        self.assert_works(broker)
        replies = [self.ask(command) for command in ["Status 0", "MqttPassword", "MqttPassword s3cret", "Packs"]]
        self.assertNotIn("s3cret", f"{replies} {self.daemon_log()} {broker.messages}")

    def test_tls(self):
        public, key = certificate()
        own, own_key = certificate("DNS:client")
        broker = Broker(self, f"allow_anonymous true\ncertfile {public}\nkeyfile {key}\n"
                              f"cafile {own}\nrequire_certificate true").start()
        tls = ["net.mqtt.tls=true", f"net.mqtt.certificate={own}", f"net.mqtt.key={own_key}"]
        self.start_device(broker, *tls)
        self.expect_log("certificate verify failed; add its issuer to net.tls.ca")
        for trust in f"net.tls.ca={public}", "net.tls.insecure=127.0.0.1":
            self.stop_daemon(self.daemon)
            broker.messages.clear()
            self.start_device(broker, *tls, trust)
            wait_until(lambda: ("tele/box/LWT", "Online") in broker.messages, "the device")
            broker.messages[:] = [message for message in broker.messages if message[1] != "Offline"]
            self.assert_works(broker)
        broker.publish("in/count", "".join(f"{number}\n" for number in range(900)), "-l")
        wait_until(lambda: self.value(0, "count") == 900, "all messages")
        broker.kill()
        self.expect_log("is gone")
        self.assert_recovers(broker)

    def test_tls_checks_the_name(self):
        public, key = certificate("DNS:elsewhere")
        self.start_device(Broker(self, f"allow_anonymous true\ncertfile {public}\nkeyfile {key}").start(),
                          "net.mqtt.tls=true", f"net.tls.ca={public}")
        self.expect_log("TLS has failed")

    def test_a_silent_broker_holds_up_neither_programs_nor_the_end(self):
        printed = self.run_program(program("", "int n; void Every50ms() { if (++n == 3) print(tasm_mqttcon); }"),
                                   "--for=300ms", "--set=net.mqtt.host=127.0.0.1",
                                   f"--set=net.mqtt.port={silent_port(self)}")
        self.assertEqual(printed, ["0"])

    def test_a_subscription_that_the_broker_refuses_is_named(self):
        def refuse_one(peer):
            stream = peer.makefile("rb")
            while kind := stream.read(1):
                length = shift = 0
                while (byte := stream.read(1)[0]) > 127:
                    length, shift = length | (byte & 127) << shift, shift + 7
                packet = stream.read(length | byte << shift)
                if kind == b"\x10":
                    peer.sendall(b"\x20\2\0\0")
                if kind == b"\x82":
                    peer.sendall(b"\x90\3" + packet[:2] + (b"\x80" if b"room/" in packet else b"\0"))

        self.start_device(SimpleNamespace(port=serve_tcp(self, refuse_one)))
        self.expect_log("refuses the subscription to room/+/temp")
        self.assertEqual(self.daemon_log().count("refuses the subscription"), 1)

    def test_the_pack_can_go_and_come_back(self):
        broker = self.connected()
        self.do("TinyCStop 0")
        self.wait_for_states({0: "stopped"})
        descriptors = []
        for _ in range(3):
            self.do("PackUnload net")
            broker.take("tele/box/LWT", "Offline")
            descriptors.append(len(os.listdir(f"/proc/{self.daemon.pid}/fd")))
            self.do("PackLoad net")
            wait_until(lambda: broker.retained("tele/box/LWT") == "Online", "the device")
        self.assertLessEqual(descriptors[2], descriptors[0] + 1)
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(SECONDS), 0)

    def test_mistakes_name_their_setting(self):
        for setting, message in [("mqtt.host=mqtt://a", "only a name or an address"), ("mqtt.password=a", "mqtt.user"),
                                 ("mqtt.key=k.pem", "together"), ("tls.ca=none.pem", "cannot be read"),
                                 ("mqtt.client=a\tb", "control characters"),
                                 ("allow=10.0.0.0/40", "0 to 32 bits"), ("bind=here", "an address in numbers")]:
            self.run_main("", f"--set=net.{setting}", status=78)
            self.assert_logged(setting.split("=")[0], message)
