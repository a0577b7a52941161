"""Relays, the dimmer, switches, buttons and counters on the simulated board."""
from playing import ScenarioTest

IDLE = "int main() { return 0; }"


class WiringTest(ScenarioTest):
    def test_relays_follow_commands_and_programs(self):
        self.passes("""int mask; int second;
            void Event(char e[]) { tasm_power = atoi(e); }
            void Every50ms() { mask = tasm_power; second = tasmPower(1); }
            int main() { return 0; }""", """
            packs: {device: {relays: [17, 18-low]}}
            steps:
              - {expect: {pin: {17: low, 18: high}}}
              - {command: Power2 on, expect: {pin: {17: low, 18: low}, variable: {mask: 2, second: 1}}, within: 50ms}
              - {command: Event 1, expect: {pin: {17: high, 18: high}}}
              - {restart: true, expect: {pin: {17: high, 18: high}}}
              - {command: PowerOnState 2}
              - {restart: true, expect: {pin: {17: low, 18: low}}}
              - {command: PowerOnState 0}
              - {restart: true, expect: {pin: {17: low, 18: high}}}
            """)

    def test_blinking_ends_in_the_old_state(self):
        self.passes(IDLE, """
            packs: {device: {relays: [17]}}
            steps:
              - {command: BlinkCount 2}
              - {command: Power blink, expect: {pin: {17: high}}}
              - {at: 1s, expect: {pin: {17: low}}}
              - {at: 2s, expect: {pin: {17: high}}}
              - {at: 3s, never: {pin: {17: high}}, for: 1m}
              - {after: 1m, command: Power 3, expect: {pin: {17: high}}}
              - {command: Power 4}
              - {never: {pin: {17: high}}, for: 1m}
            """)

    def test_the_dimmer_fades(self):
        self.passes('int level; void Event(char e[]) { tasm_dimmer = atoi(e); level = tasm_dimmer; }\n' + IDLE, """
            packs: {device: {dimmer: 5}}
            steps:
              - {command: Dimmer 50, expect: {pwm: {5: 510..513}}}
              - {command: Event 0, expect: {pwm: {5: 0}, variable: {level: 50}}}
              - {command: Backlog0 Fade 1; Speed 4; Dimmer 100}
              - {after: 1s, expect: {pwm: {5: 490..540}}}
              - {after: 1s, expect: {pwm: {5: 1023}}}
              - {command: Backlog NoDelay;Fade2 0;NoDelay;Dimmer 10, expect: {pwm: {5: 101..103}}}
            """)

    def test_switch_modes(self):
        for mode, states in enumerate(["high low high", "low high low", "high low high", "high high low",
                                       "low high high"]):
            with self.subTest(mode):
                steps = [f"{{after: 1s, pin: {{4: {level}}}}}, {{after: 50ms, expect: {{pin: {{17: {state}}}}}}}"
                         for level, state in zip(["low", "open", "low"], states.split())]
                self.passes(IDLE, f"packs: {{device: {{relays: [17], switches: [4], switch_modes: [{mode}]}}}}\n"
                                  f"steps: [{', '.join(steps)}]")

    def test_a_switch_is_debounced_and_can_be_detached(self):
        self.passes("int first; int other; void Every50ms() { first = tasmSwitch(0); other = tasmSwitch(1); }\n" + IDLE,
                    """
            packs: {device: {topic: t, relays: [17], switches: [4], switch_modes: [1], options: {114: 1}},
                    net: {mqtt: {host: broker}}}
            never: {pin: {17: high}}
            steps:
              - {at: 1s, pin: {4: low}, never: {mqtt: {stat/t/RESULT: }}, for: 1s}
              - {after: 30ms, pin: {4: open}, expect: {variable: {first: 1, other: -1}}}
              - {at: 2s, pin: {4: low}, expect: {mqtt: {stat/t/RESULT: {Switch1: {Action: "OFF"}}}}, within: 50ms}
              - {after: 50ms, command: Status 10, expect: {variable: {first: 0}, reply: '"Switch1":"OFF"'}}
            """)

    def test_buttons(self):
        self.passes(IDLE, """
            packs: {device: {topic: t, relays: [17], buttons: [4]}, net: {mqtt: {host: broker}}}
            steps:
              - {at: 1s, pin: {4: low}, expect: {pin: {17: high}, mqtt: {stat/t/POWER: "ON"}}, within: 50ms}
              - {after: 100ms, pin: {4: open}, never: {pin: {17: low}}}
              - {at: 2s, command: SetOption73 1}
              - {after: 100ms, pin: {4: low}}
              - {after: 100ms, pin: {4: open}}
              - {after: 100ms, pin: {4: low}}
              - {after: 100ms, pin: {4: open}, expect: {mqtt: {stat/t/RESULT: {Button1: {Action: DOUBLE}}}}, within: 1s}
              - {after: 1s, pin: {4: low}, expect: {mqtt: {stat/t/RESULT: {Button1: {Action: HOLD}}}}, within: 4100ms}
              - {pin: {4: open}, never: {mqtt: {stat/t/RESULT: }}, for: 5s}
            """)

    def test_counters_survive_a_restart(self):
        self.passes("int count; void Every50ms() { count = tasmCounter(0) + tasmCounter(5); }\n" + IDLE, """
            packs: {device: {counters: [4], counter_debounce: 20ms}}
            steps:
              - {at: 1s, pin: {4: low}}
              - {after: 1ms, pin: {4: open}}
              - {after: 1ms, pin: {4: low}}
              - {after: 30ms, pin: {4: open}}
              - {after: 1ms, pin: {4: low}}
              - {after: 50ms, restart: true, expect: {variable: {count: 2}}, within: 50ms}
              - {command: Counter1 +40, expect: {reply: '{"Counter1":42}'}}
              - {command: Status 10, expect: {reply: '"COUNTER":{"C1":42}'}}
            """)

    def test_a_program_cannot_take_a_relays_pin(self):
        self.run_main("pinMode(17, OUTPUT);", "--set=device.relays.1=17", status=70)
        self.assert_logged("17", "device")

    def test_the_analog_input(self):
        self.passes("int main() { print(tasm_analog0); return 0; }", """
            given: {analog: {0: 1234}}
            steps: [{expect: {output: "1234"}}]
            """)

    def test_mistakes_name_their_setting(self):
        for packs, message in [
                ("gpio: , device: {relays: [x17]}", "must be a pin such as 17"),
                ("gpio: , device: {relays: {2: 17}}", "needs a relay 1 before it"),
                ("gpio: , device: {relays: [17], buttons: [17]}", "names a pin that cannot be had"),
                ("device: {relays: [17]}", "needs the pack gpio"),
                ("device: {mac: 12}", "12 hex digits"),
                ("device: {teleperiod: 2s}", "at least 10s"),
                ("device: {latitude: 100}", "from -90 to 90"),
                ("device: {options: {x: 1}}", "in place of 'x'"),
                ("device: {topic: 'a/#'}", "neither + nor #")]:
            with self.subTest(packs):
                self.write("m.yaml", f"extends: slim\npacks: {{{packs}}}\n")
                self.mote("serve", "m.yaml", "--for=10ms", status=78)
                self.assert_logged("m.yaml:2:", message)
