"""Programs that give commands, answer them, and ask about the device."""
from playing import ScenarioTest

GIVING = """char reply[200];
void give(char command[]) { print(tasmCmd(command, reply)); print(reply); print(""); }
"""
ANSWERING = r"""
char text[100];
void Command(char cmd[]) {
    if (strFind(cmd, "JSON") == 0) responseCmnd("{\"Own\":[1,2]}");
    else if (strFind(cmd, "SLOW") == 0) { delay(50); responseCmnd("late"); responseAppend("r"); }
    else if (strFind(cmd, "FAULT") == 0) print(1 / tasm_frag);
    else if (strFind(cmd, "SELF") == 0) print(tasmCmd("LampJson", text));
    else if (strFind(cmd, "MUTE") != 0) { sprintf(text, "<%s>", cmd); responseCmnd(text); }
}
void Event(char cmd[]) { addLog("event <%s>", cmd); }
int main() { addCommand("Lamp"); return 0; }
"""


class ProgramsTest(ScenarioTest):
    def run_virtually(self, source, *options):
        return self.run_program(source, "--virtual-time", *options)

    def test_a_command_gives_its_reply(self):
        printed = self.run_virtually(GIVING + """int main() {
            give("Power 1"); give("Nothing"); give("Backlog Var1 a");
            char small[6]; print(tasmCmd("Power", small)); print(small);
            return 0; }""")
        self.assertEqual(printed, ["14", '{"POWER":"ON"}', "39", '{"Command":"Unknown","Input":"NOTHING"}', "0", "",
                                   "5", '{"POW'])

    def test_a_deferred_command_runs_after_its_caller(self):
        printed = self.run_virtually('int main() { tasmDefer("Power 1"); print(tasm_power); delay(1); '
                                     'print(tasm_power); return 0; }')
        self.assertEqual(printed, ["0", "1"])
        self.assert_logged('RESULT = {"POWER":"ON"}')

    def test_backlog(self):
        source = 'void Event(char e[]) { char t[60]; sprintf(t, "%s@%d ", e, millis()); print(t); }\n'
        for line, expected, is_quiet in [
                ("Backlog Event a; Event b;;Event {c;d}", "a@0 b@200 {c;d}@400", False),
                ("Backlog0 Event a;Event b", "a@0 b@0", False),
                ("Backlog2 Event a;Delay 15;Event b", "a@0 b@1500", True),
                ("Backlog3 Event a;NoDelay;Event b;Event c", "a@0 b@200 c@200", True),
                ("Backlog Event a;Backlog;Event b", "a@0", False)]:
            with self.subTest(line):
                printed = self.run_virtually(source + f'int main() {{ tasmDefer("{line}"); return 0; }}')
                self.assertEqual(printed, [expected + " "])
                self.assertEqual('{"Event":"Done"}' not in self.log, is_quiet)

    def test_its_own_commands(self):
        self.passes(ANSWERING, """
            steps:
              - {command: lampLevel2 Some text, expect: {reply: '{"LampLEVEL2":"<LEVEL2 Some text>"}'}}
              - {command: Lamp on, expect: {reply: '{"Lamp":"<on>"}'}}
              - {command: LampJson, expect: {reply: '{"Own":[1,2]}'}}
              - {command: LampMute, expect: {reply: '{"LampMUTE":"Done"}'}}
              - {command: LampSlow, expect: {reply: '{"LampSLOW":"later"}'}, within: 50ms}
              - {command: LampSelf, expect: {output: "-1", log: use tasmDefer}}
              - {command: Event door=open, expect: {log: event <door=open>}}
              - {command: LampFault, expect: {fault: division by zero, reply: {Command: Error}}}
              - {command: Lamp, expect: {reply: {Command: Unknown}}}
            """)

    def test_one_program_commands_another(self):
        self.write("other.tc", GIVING + 'void Command(char c[]) { }\n'
                   'int main() { delay(10); addCommand("LAMP"); give("LampSlow"); return 0; }')
        self.passes(ANSWERING, """
            program: [p.tc, other.tc]
            steps: [{at: 60ms, expect: {log: another program has the commands, output: '{"LampSLOW":"later"}'}}]
            """)

    def test_a_command_waits_for_main_but_not_for_ever(self):
        self.passes('void Command(char c[]) { }\nint main() { addCommand("A"); delay(20000); return 0; }', """
            steps:
              - {command: A1, expect: {reply: once main has returned}, within: 15s}
              - {command: A2, expect: {reply: {A2: Done}}, within: 5s}
            """)

    def test_misuse_is_named(self):
        self.run_virtually('int main() { addCommand("A"); responseCmnd("x"); responseAppend("x"); return 0; }')
        self.assert_logged("needs a function void Command", "only in Command", "only in JsonCall and Command")

    def test_facts(self):
        printed = self.run_virtually("""char t[40];
            int main() {
                for (int i = 0; i < 8; i++) if (i != 2) { tasmInfo(i, t); print(t); print(""); }
                print(LGetString(15, t)); print(t); print(""); print(LGetString(21, t));
                sprintf(t, "%d %d %d %d %d", tasm_npwr, tasm_mqttcon, tasm_pheap, tasm_smlj, tasm_rule); print(t);
                tasm_smlj = 2; tasm_rule = 0; tasm_teleperiod = 3;
                sprintf(t, " %d %d %d", tasm_smlj, tasm_rule, tasm_teleperiod); print(t);
                sprintf(t, " %d", tasm_heap > 100000 && tasm_maxblock == tasm_heap); print(t);
                return 0; }""", "--set=device.mac=02AB34CD56EF", "--set=device.name=Hall", "--set=device.language=de")
        self.assertEqual(printed, ["tasmota_CD56EF", "02:AB:34:CD:56:EF", "Hall", "Hall", "tasmotas", "Power on", "",
                                   "19", "Beleuchtungsstärke", "0", "1 0 0 1 1 2 0 10 1"])

    def test_the_network_comes_and_goes(self):
        self.passes("""
            void show(char what[]) { addLog("%s %d%d%d", what, tasm_wifi, tasm_net, tasm_eth); }
            void OnInit() { show("init"); }
            void OnWifiConnect() { show("up"); }
            void OnWifiDisconnect() { show("down"); }
            void OnTimeSet() { show("time"); }
            int main() { return 0; }""", """
            given: {network: down}
            steps:
              - {expect: {log: time 000}, never: {log: init}, for: 1s}
              - {at: 1s, network: up, expect: {log: [init 111, up 111]}}
              - {after: 5s, network: down, expect: {log: down 000}, never: {log: init}}
              - {after: 7s, network: up, expect: {log: up 111}}
              - {command: State, expect: {reply: {Wifi: {LinkCount: 2, Downtime: "0T00:00:08"}}}}
            """)

    def test_restart(self):
        self.passes("""persist int starts; char t[40];
            void CleanUp() { print("clean"); }
            void EverySecond() { }
            int main() { starts++; tasmInfo(6, t); addLog("start %d at %d: %s", starts, tasm_uptime, t); return 0; }
            """, """
            steps:
              - {command: Backlog0 Var1 a; Mem1 b}
              - {at: 1m, command: Restart 1, expect: {reply: '{"Restart":"Restarting"}'}}
              - {expect: {output: clean, log: "start 2 at 0: Software/System restart"}, within: 2s}
              - {command: Var1, expect: {reply: '{"Var1":""}'}}
              - {command: Mem1, expect: {reply: '{"Mem1":"b"}'}}
              - {command: Status 1, expect: {reply: {StatusPRM: {BootCount: 2}}}}
              - {command: Restart 2, expect: {output: clean}, within: 2s, never: {log: start}, for: 1m}
            """)

    def test_deep_sleep_starts_the_program_afresh(self):
        printed = self.run_virtually("""persist int starts; int plain; char t[40];
            int main() {
                sprintf(t, "%d %d %d %d", ++starts, ++plain, wakeupCause(), tasm_uptime); print(t); print("");
                if (starts < 3) deepSleep(3600);
                print("awake");
                return 0; }""")
        self.assertEqual(printed, ["1 1 0 0", "2 1 4 3600", "3 1 4 7200", "awake"])

    def test_a_pin_ends_a_sleep(self):
        self.passes('int main() { addLog("cause %d", wakeupCause()); delay(100); deepSleepGpio(60, 4, 1); return 0; }',
                    """
            steps:
              - {expect: {log: cause 0}}
              - {at: 1s, command: TinyC, expect: {reply: sleeping}}
              - {at: 5s, pin: {4: high}, expect: {log: cause 2}, within: 10ms}
              - {pin: {4: low}, never: {log: cause}, for: 60s}
              - {after: 60s, expect: {log: cause 4}, within: 200ms}
              - {after: 1s, command: TinyCStop 0, never: {log: cause}, for: 1h}
            """)
