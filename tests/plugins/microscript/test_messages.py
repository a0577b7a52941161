"""MQTT, ThingsBoard's attributes, LoRaWAN's uplinks and Telegram."""
import json
from urllib.parse import parse_qs, urlsplit

from scripts import ScriptTest
from servers import Broker, WebServer

SHOW = 'log(msg_is_on, msg_is_off, msg_is_number, "=", msg_value, ";");'


class MessageTest(ScriptTest):
    def test_keys(self):
        self.passes(f"""
            onmqtt("set") {{ {SHOW} half = msg_value / 2; }}
            onmqtt("*") {{ count = count + 1; }}""", """
            packs: {device: {topic: plc}}
            steps:
              - {at: 1s, mqtt: {plc/script/set: ["ON", "false", " 2.5 ", "12x", "nan", "7"], plc/script/other: 1},
                 expect: {output: 100=1;010=0;001=2.5;000=2.5;000=2.5;001=7;, variable: {count: 7, half: 3}},
                 within: 1s}""")

    def test_attributes_are_fanned_out(self):
        self.passes(f'onmqtt("a") {{ log("a"); {SHOW} }} onmqtt("b") {{ log("b"); {SHOW} }}', """
            steps:
              - {at: 1s, mqtt: {v1/devices/me/attributes: '{"b":true,"c":1,"a":"5"}'},
                 expect: {output: b100=1;a001=5;}, within: 1s}
              - {mqtt: {v1/devices/me/attributes: '{"shared":{"a_script":-1.5,"b_script":"off"}}'},
                 expect: {output: a001=-1.5;b010=0;}, within: 1s}
              - {mqtt: {v1/devices/me/attributes: '{"_script":[{"a":1},{"a":2,"b":3}]}'},
                 expect: {output: a001=1;a001=2;b001=3;}, within: 1s}
              - {mqtt: {v1/devices/me/attributes: ['{"a":', '[[[[[[{"a":1}]]]]]]', '', '{"d":{"a":1}}']},
                 never: {output: "="}, for: 1s}""")

    def test_uplinks(self):
        source = f'onlora("level") {{ {SHOW} }} onlora("payload") {{ log("raw"); {SHOW} }} onlora {{ all = all + 1; }}'
        self.passes(source + 'onmqtt("*") { log("wrong"); }', """
            never: {output: wrong}
            steps:
              - {at: 1s, mqtt: {application/1/device/a8/event/up: '{"data":"AQI=","object":{"volts":3,"level":4.5}}'},
                 expect: {output: 001=4.5;, variable: {all: 2}}, within: 1s}
              - {mqtt: {application/1/device/a8/event/up: '{"data":"AQI="}'}, expect: {output: raw001=258;}, within: 1s}
            """)
        self.passes(source, """
            packs: {microscript: {topics: {uplinks: v3/+/devices/+/up}}}
            steps:
              - {at: 1s, mqtt: {v3/farm/devices/tank/up: '{"uplink_message":{"decoded_payload":{"level":9}}}'},
                 expect: {output: 001=9;}, within: 1s}
              - {mqtt: {v3/farm/devices/tank/up: '{"uplink_message":{"frm_payload":"AQIDBAU="}}'},
                 expect: {output: raw000=9;}, within: 1s}""")

    def test_payloads_at_a_real_broker(self):
        broker = Broker(self).start()
        script = self.write("p.ems", r"""
            big = 1.5; for (i = 0; i < 200; i = i + 1) { big = big * 2; }
            publish("one", "plain \"text\""); publish("number", 2.50);
            publish("$NAME/object", "a\"\n", 1, "mac", "$MACADDR", "big", big, "nan", big - big);
            publish("array", 1, "two", 3.5); publish("odd", "a", 1, "b");
            notify("0123456789°123456789012345678901 is cut");
            onmqtt("ping") { publish("pong", msg_value + 1); }""")
        broker.publish("plc/script/ping", "41", "-r")
        self.start("run", script, "--set", "net.mqtt.host=127.0.0.1", "--set", f"net.mqtt.port={broker.port}",
                   "--set", "device.topic=plc", "--set", "device.mac=02:00:00:AB:CD:EF")
        self.assertEqual([broker.take(topic) for topic in ("one", "number", "array", "odd", "plc/notify", "pong")],
                         ['plain "text"', "2.5", '[1,"two",3.5]', '["a",1,"b"]', "0123456789°123456789012345678901",
                          "42"])
        self.assertEqual(json.loads(broker.take("plc/object")),
                         {'a"\n': 1, "mac": "02:00:00:AB:CD:EF", "big": None, "nan": None})

    def notify(self, status):
        server = WebServer(self, lambda _: (status, b"{}"))
        settings = f"url={server.url}", "token=12:secret", "chat=-100"
        self.mote("run", self.write("p.ems", 'notify("Dry & hot: 40°"); notify("level ", 2.5);'),
                  *(part for setting in settings for part in ("--set", f"microscript.telegram.{setting}")))
        return [urlsplit(request.path) for request in server.requests]

    def test_telegram(self):
        self.assertEqual([(url.path, parse_qs(url.query)) for url in self.notify(200)],
                         [("/bot12:secret/sendMessage", {"chat_id": ["-100"], "text": [text]})
                          for text in ("Dry & hot: 40°", "level 2.5")])
        self.assertEqual(self.log, "")

    def test_a_refusal_by_telegram_is_logged_without_the_token(self):
        self.assertEqual(len(self.notify(401)), 2)
        self.assert_logged("Telegram did not get a notification", "401")
        self.assertNotIn("secret", self.log)
