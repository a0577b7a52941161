"""Commands, messages, pins and the network, as scripts use them."""
from scripts import ScriptTest

BROKER = ("packs: {device: {topic: t, relays: [17, 18], buttons: [4], switches: [5], counters: [6]},"
          " net: {mqtt: {host: b}}}")


class CommandTest(ScriptTest):
    def test_the_three_arrows(self):
        self.passes("""
            >D
            heard=0
            state=5
            #go
            =>Power1 1
            print on %0pwr[1]%, heard %0heard%
            ->Power2 1
            +>Power1 0
            print heard %0heard% %0state% %0upd[state]%
            =>NoSuchCommand 1
            =>Publish out/%topic% %gtopic% %0tper%
            >E
            heard+=1
            state=POWER1
            """, f"""
            {BROKER}
            steps:
              - {{at: 1s, command: GO, expect: {{reply: {{go: Done}}, output: ["on 1, heard 0", heard 1 0 1]}}}}
              - expect: {{mqtt: {{out/t: tasmotas 300}}, pin: {{17: low, 18: high}}, variable: {{heard: 2}}}}
              - {{command: Power1 1, expect: {{variable: {{heard: 3, state: 1}}}}}}
            """)

    def test_a_subroutine_replaces_a_command_and_can_still_give_it(self):
        self.passes("""
            >D 40
            n=0
            u=""
            #POWER1(n)
            =>Power1 %0(1-n)%
            #say(n u)
            print %0n%<%u%>
            """, f"""
            {BROKER}
            steps:
              - {{at: 1s, command: Power1 0, expect: {{pin: {{17: high}}}}}}
              - {{mqtt: {{cmnd/t/say: "7 a=1;%n% =#say"}}, expect: {{output: "7<a=1;%n% =#say>"}}}}
            """)

    def test_the_command_script(self):
        self.passes("""
            >D
            a=1
            u=""
            M:v=0 2
            i:seconds=0
            >S
            #double(a)
            return a*2
            """, """
            steps:
              - command: 'Script >a=#double(4)+0.5;u="x;y";v[2]=3'
              - {command: "Script?a;u;v;v[2];hours;nothing",
                 expect: {reply: {script: {a: 8.5, u: x;y, v: [0, 3], "v[2]": 3, hours: 12,
                 nothing: "???"}}}}
              - {command: Script >a=(1,
                 expect: {reply: {Command: Error, Reason: "this bracket is never closed; add ')'"}}}
              - {at: 2500ms, command: Script 0, expect: {reply: {Script: "OFF"}}}
              - {after: 5s, command: Script 1}
              - {after: 1s, expect: {variable: {seconds: 3}}}
            """)

    def test_a_value_from_outside_is_never_run(self):
        self.passes("""
            >D 60
            u=""
            a=0
            >B
            subscribe u, in
            >S
            if upd[u]>0 {
            =>Backlog Var1 %u%
            }
            """, f"""
            {BROKER}
            never: {{variable: {{a: 1}}}}
            steps:
              - {{at: 1500ms, mqtt: {{in: "x; backlog script >a=1"}},
                 expect: {{log: would have been run as code}}, within: 3s}}
              - {{after: 2s}}
            """)


class MessageTest(ScriptTest):
    def test_telemetry_and_status(self):
        self.passes("""
            >D
            t=-1
            second=0
            missing=9
            name=""
            >B
            tper=10
            loglvl=2
            >T
            t=DS18B20_1#Temperature
            second=ENERGY#Voltage[2]
            missing=ds18b20_1#Temperature
            if Wifi#RSSI>0 {
            =>Status
            }
            >U
            name=Status#Topic
            print %Status#Topic% %Nothing% %1gtmp% %0ghum% %0gprs%
            print %0enrg[0]% %0enrg[2]% %0enrg[7]% %0enrg[8]% %0enrg[11]%
            >J
            ,"Own":{"T":%1t%,
            "Name":"%name%"}
            """, f"""
            {BROKER}
            given:
              sensor: {{DS18B20-1: {{Temperature: 21.5}}, BME: {{Humidity: 40, Pressure: 990}}}}
            program: [p.tas, monitor.tc]
            steps:
              - {{at: 15s, expect: {{variable: {{t: 21.5, second: 231, missing: 9}}, log: "SCR: performs Status",
                                    output: ["t ??? 21.5 40 990", 12 231 55 0 3]}}}}
              - {{expect: {{mqtt: {{tele/t/SENSOR: {{Own: {{T: 21.5, Name: t}}}}}}}}, within: 11s}}
            """, monitor=r"""int main() { return 0; } void JsonCall() {
              responseAppend(",\"ENERGY\":{\"Total\":12,\"Today\":3,\"Voltage\":[230,231],\"Power\":55}"); }""")

    def test_a_status_that_is_asked_for_with_a_plus_runs_the_event_section(self):
        script = """>D
            u=""
            >S
            if upsecs==1 {
            =>Status 10
            +>Status 0
            print given
            }
            >E
            u=StatusSNS#Time
            if upd[u]>0 {
            print heard
            }
            """
        # The script's own values can be in the status only once it has gone on.
        for own, printed in ("", ["heard", "given"]), ('>J\n,"Own":1', ["given", "heard"]):
            self.write("p.tas", script + own)
            self.assertEqual(self.mote("run", "p.tas", "--virtual-time", "--for=3s"), printed)

    def test_subscriptions_and_connections(self):
        self.passes("""
            >D
            a=0
            u=""
            >B
            =>subscribe a, room/+/state, Climate.Level
            =>Subscribe u, note
            >S
            if mqttc>0 {
            print broker %0mqtts% %0wifis% %0wific% %0tset%%0tset% %0sl(lip)%
            }
            if mqttd>0 {
            print lost
            }
            if wifid>0 {
            print offline
            }
            #leave
            =>unsubscribe a
            """, f"""
            {BROKER}
            steps:
              - {{at: 1500ms, expect: {{output: broker 1 1 1 10}}}}
              - {{mqtt: {{room/1/state: '{{"Climate":{{"Level":4}}}}', note: a text of more than nineteen bytes}},
                 expect: {{variable: {{a: 4, u: a text of more than}}}}}}
              - {{command: leave}}
              - {{mqtt: {{room/1/state: '{{"Climate":{{"Level":5}}}}', note: x}}, expect: {{variable: {{a: 4, u: x}}}}}}
              - {{broker: down, network: down, expect: {{output: [lost, offline]}}, within: 5s}}
            """)

    def test_mail(self):
        self.passes("""
            >D
            a=3
            >B
            sendmail [mail.example:465:u:p:a@example.org:b@example.org:First] level %0a%
            =>sendmail [mail.example:465:u:p:a@example.org:b@example.org:Second] *
            >m
            <b>%1a%</b>
            #
            """, "steps: [{at: 1s, expect: {mail: [level 3, <b>3.0</b>]}}]")


class BoardTest(ScriptTest):
    def test_pins_buttons_and_leds(self):
        self.passes("""
            >D
            m:colours=0 2
            >B
            spinm(20 1)
            spin(20 3)
            spinm(21 2)
            spin(17 1)
            colours={0xff0000 hsvrgb(240 100 100)}
            ws2812(colours)
            >b
            print button %0bt[1]% pin %0pin[21]% switch %0sw[1]% pulses %0pc[1]% touch %0tbut[1]%
            """, f"""
            {BROKER}
            steps:
              - {{at: 1s, expect: {{pin: {{20: high, 17: low}}, leds: {{strip: [FF0000, "0000FF"]}}}}}}
              - {{pin: {{4: low}}, expect: {{output: button 0 pin 1 switch 1 pulses 0 touch 0}}, within: 1s}}
              - {{pin: {{5: low, 6: low, 21: low}}}}
              - {{after: 1s, pin: {{4: open}}, expect: {{output: button 1 pin 0 switch 0 pulses 1}}, within: 1s}}
            """)

    def test_deep_sleep(self):
        self.passes("""
            >D
            p:starts=0
            >B
            starts+=1
            print start %0starts% by %0ds(-1)% at %0upsecs%
            switch starts
            case 1 ds(60)
            case 2 ds(0 9 1)
            ends
            >S
            """, """
            steps:
              - {at: 61s, expect: {output: [start 1 by 0, start 2 by 4 at 0]}}
              - {after: 1h, pin: {9: high}, expect: {output: start 3 by 2}, within: 1s}
            """)


class NetworkTest(ScriptTest):
    def test_udp_and_tcp(self):
        self.passes("""
            >D 10
            M:bytes=0 4
            u=""
            n=0
            >B
            udp(0 1010)
            wso(502)
            >F
            u=udp(1)
            if u!="" {
            udp(2 "a literal of some length: " u "!")
            }
            if wsa()>0 {
            n=wsra(bytes)
            bytes[1]+=1
            wswa(bytes n)
            wsf()
            }
            """, """
            steps:
              - {at: 1s, udp: {1010: hello}, expect: {udp: {1010: "a literal of some length: hello!"}}, within: 1s}
              - {tcp: {502: {hex: 01 FF}}, expect: {tcp: {502: {hex: 02 FF}}}, within: 1s}
            """)

    def test_shared_variables_meet_tinyc_s(self):
        self.passes("""
            >D
            g:level=0
            g:echo=0
            >G
            if upd[level]>0 {
            echo=level+1
            }
            """, """
            program: [p.tas, other.tc]
            steps: [{at: 1500ms, expect: {variable: {"other:echo": 21}}}]
            """, other="global float level; global float echo; void EverySecond() { level = 20; } int main() {}")
