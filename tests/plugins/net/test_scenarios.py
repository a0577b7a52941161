"""What scenarios put in place of the network."""
import re
import socket

from playing import ScenarioTest
from running import TEST_PACKS
from servers import program

ECHO = program('mqttSubscribe("in/+");', 'void OnMqttData(char t[], char p[]) { mqttPublish("out", p); }')


class NetworkScenarioTest(ScenarioTest):
    def test_mqtt_expectations_pass_and_fail(self):
        self.check_steps([
            ("{mqtt: {in/a: [x, y]}, expect: {mqtt: {out: [x, y]}}}", None),
            ("{mqtt: {in/a: [x, y]}, expect: {mqtt: {out: [y, x]}}}", "out got x, then y"),
            ("{mqtt: {in/a: xy}, expect: {mqtt: {out: x}}}", "out got xy"),
            ("{mqtt: {in/a/b: x}, expect: {mqtt: {out: }}}", "out got nothing"),
            ("""{mqtt: {in/a: '{"a":{"b":2.5}}'}, expect: {mqtt: {"#": {a: {b: 2..3}}}}}""", None),
            ("""{mqtt: {in/a: '{"a":{"b":3.5}}'}, expect: {mqtt: {out: {a: {b: 2..3}}}}}""", '{"a":{"b":3.5}}'),
            ("{mqtt: {in/a: x}, never: {mqtt: {out: x}}, for: 1s}", "never mqtt"),
            ("{broker: down}, {mqtt: {in/a: x}, expect: {mqtt: {out: x}}}", "the broker is down")], ECHO)

    def test_mistakes_name_their_line(self):
        for step, message in [("mqtt: {a/#: x}", "without + and #"), ("broker: off", "up"),
                              ("http: {meter: x}", "starts with http"), ("http: {'http://a': {code: 1}}", "a status"),
                              ("http: {'http://a': {delay: 1}}", "250ms"), ("tcp: {meter: x}", "port")]:
            report = self.play(f"steps:\n  - {{{step}, expect: {{output: a}}}}", ECHO, status=78)
            self.assertRegex(report, rf"p\.test\.yaml:2:\d+: error: .*{re.escape(message)}")

    def test_telemetry_is_kept_through_an_outage_up_to_the_bound(self):
        scenario = """
            packs: {device: {topic: t, teleperiod: 10s}, net: {mqtt: {queue: %s}}}
            steps:
              - {at: 1s, broker: down}
              - {at: 1h, broker: up, expect: {mqtt: {tele/t/STATE: [{UptimeSec: %s}, {UptimeSec: 3600}]}}, %s}
            """
        self.passes(ECHO, scenario % ("1MB", 10, "never: {log: dropped}"))
        self.passes(ECHO, scenario % ("2kB", 3590, "never: {mqtt: {tele/t/STATE: {UptimeSec: ..3500}}}"))

    def test_a_slow_program_loses_only_the_oldest_messages(self):
        messages = ", ".join(str(number) + "x" * 100 for number in range(30))
        self.passes(program('mqttSubscribe("in"); delay(5000);',
                            "void OnMqttData(char t[], char p[]) { print(atoi(p)); }"), f"""
            packs: {{net: {{mqtt: {{queue: 1kB}}}}}}
            steps:
              - {{at: 1s, mqtt: {{in: [{messages}]}}, expect: {{log: so the oldest are dropped}}}}
              - {{at: 5s, expect: {{output: "27\\n28\\n29"}}}}
            """)

    def test_a_pack_feeds_telemetry_and_discovery(self):
        self.passes(program("delay(1000); neighbourReport();"), f"""
            pack_path: [{TEST_PACKS}]
            packs: {{device: {{topic: t}}, neighbour: }}
            steps:
              - expect:
                  mqtt:
                    tele/t/SENSOR: {{Grid: {{Power: 230}}}}
                    tasmota/discovery/+/sensors: {{sn: {{Grid: {{Power: 0, Total: 0}}}}}}
              - {{at: 1s, expect: {{mqtt: {{tele/t/SENSOR: {{Grid: {{Total: 5}}}}}}}}}}
            """)

    def test_canned_replies(self):
        self.passes(program("", """void EverySecond() {
            httpHeader("A", "1"); addLog("%d %s", httpPost("https://example.org/a?b", "data", b), b);
        }"""), """
            steps:
              - at: 1001ms
                expect: {log: [no reply for this URL, "-1"], http: "POST https://example.org/a?b\\nA: 1\\ndata"}
              - {http: {"https://example.org/*": fine}, expect: {log: 4 fine}, within: 1s}
              - {http: {"https://example.org/a?b": {status: 503}}, expect: {log: "-503"}, within: 1s}
              - {http: {"https://*": {body: late, delay: 1000s}}, never: {log: "-1"}, for: 5s}
              - {expect: {log: [taken too long, "-1"]}, within: 6s}
            """)

    def test_nothing_is_reached_or_opened(self):
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        port = listener.getsockname()[1]
        self.passes(program(f"""httpGet("http://127.0.0.1:{port}", b); print(tcpServer({port}));
            print(tcpConnect("127.0.0.1", {port})); print(mdnsRegister("-", "-", "shelly"));
            mailBody("text"); print(mailSend("[127.0.0.1:{port}:::a@b:c@d:Alarm]"));"""), f"""
            packs: {{net: {{mqtt: {{host: 127.0.0.1, port: {port}}}}}}}
            steps: [{{at: 1s, expect: {{output: "0\\n0\\n0\\n0", mail: "To: c@d\\nSubject: Alarm\\ntext"}}}}]
            """)
        listener.setblocking(False)
        self.assertRaises(BlockingIOError, listener.accept)

    def test_tcp_and_udp_peers(self):
        self.passes(program("tcpServer(23); udp(0, 53);", """void EverySecond() {
            tcpSelect(0);
            if (tcpAvailable() && tcpRead(b)) tcpWrite(b);
            if (udp(1, b)) { udp(2, b); udp(6, "far", 9, b); }
            tcpSelect(1);
            if (!tcpConnected()) addLog("connect %d", tcpConnect("meter", 502));
            tcpWrite("?");
        }"""), """
            steps:
              - {tcp: {23: ping}, expect: {tcp: {23: ping, "meter:502": "?"}}, within: 1s}
              - {udp: {53: {hex: 41 42}}, expect: {udp: {53: AB, "far:9": AB}}, within: 1s}
              - {peer: {"meter:502": down}, expect: {log: connect -1}, within: 1s}
              - {network: down, expect: {log: connect -2}, within: 1s}
            """)

    def test_shared_variables_in_their_wire_format(self):
        self.write("other.tc", "global float level; int calls; void UdpCall() { calls++; }\nint main() { return 0; }")
        self.passes(program("", """global watch float level; global int big; int changes; float list[3]; int count;
            void Event(char e[]) { level = 1.5; big = 16777217; udpSend("a", 2); udpSendStr("s", "text");
                                   udpSendArray("l", list, 2); }
            void EverySecond() {
                if (written(level)) { changes++; snapshot(level); }
                if (udpReady("l")) count = udpRecvArray("l", list, 3) + udpRecv("n");
            }"""), """
            program: [p.tc, other.tc]
            steps:
              - {udp: {1999: {hex: 3D3E 6C6576656C 3A 00002040}}, expect: {variable: {"p:level": 2.5, calls: 1}}}
              - udp: {1999: ["=>level=7.25", "=>n=10"]}
                expect: {variable: {"other:level": 7.25, changes: 1}}
                within: 1s
              - udp: {1999: {hex: 3D3E 6C 3A 0200 0000803F 00000040}}
                expect: {variable: {list: [1, 2, 0], count: 12}}
                within: 1s
              - udp: {1999: ["=>level:abc", "=>level", "=>=1", "level=1", {hex: 3D3E 6C 3A FFFF 0000803F}]}
                expect: {variable: {"p:level": 7.25, calls: 4}}
              - command: Event send
                expect:
                  variable: {"other:level": 1.5}
                  udp:
                    1999: [{hex: 3D3E 6C6576656C 3A 0000C03F}, "=>big=16777217", {hex: 3D3E 61 3A 00000040}, "=>s=text",
                           {hex: 3D3E 6C 3A 0200 0000803F 00000040}]
            """)
