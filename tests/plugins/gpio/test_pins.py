"""Pins on the simulated board."""
import re
import subprocess

from boards import LiveBoardTest, SimulationTest


class PinsTest(SimulationTest):
    def test_every_pin_works_without_being_mapped(self):
        self.assertEqual(self.run_main("""int count;
            for (int pin = -5; pin < 200; pin++) {
                if (pinFree(pin)) { digitalWrite(pin, HIGH); count += digitalRead(pin); }
            }
            print(count);"""), ["128"])

    def test_a_pin_that_does_not_exist_is_named(self):
        for call in "pinMode(N, 1)", "gpioInit(N, 1)", "digitalWrite(N, 1)", "analogWrite(N, 1)", "owSetPin(N)":
            for pin in "-1", "128":
                self.simulate(call.replace("N", pin) + ";", status=70)
                self.assert_logged(f"program.tc:1: fault: there is no pin {pin}; pins go from 0 to 127")
        for call, result in ("digitalRead(999)", "0"), ("analogRead(999)", "0"), ("rgbLed(999, 0)", "0"), \
                ("dmxInit(999)", "0"), ("serialBegin(999, 1, 9600, 3, 64)", "-1"), ("spiInit(999, 1, 2, 1)", "0"), \
                ("twaiBegin(1, 999, 500, 0)", "0"):
            self.assertEqual(self.simulate(f"for (int i = 0; i < 2; i++) print({call});"), f"{result}, {result}")
            self.assertEqual(self.log.count("program.tc:1: warning: there is no pin 999"), 1, self.log)

    def test_an_unknown_mode_is_a_fault(self):
        self.simulate("pinMode(2, 0x20);", status=70)
        self.assert_logged("there is no pin mode 32")

    def test_an_input_keeps_a_written_level_for_when_it_is_an_output(self):
        self.assertEqual(self.simulate("""pinMode(2, INPUT); digitalWrite(2, HIGH); print(digitalRead(2));
            pinMode(2, OUTPUT); print(digitalRead(2));"""), "0, 1")

    def test_an_output_whose_safe_state_is_high_starts_high(self):
        body = "pinMode(2, OUTPUT); pinMode(3, OUTPUT); print(digitalRead(2)); print(digitalRead(3));"
        self.assertEqual(self.simulate(body, "safe: {default: high, 3: low}"), "1, 0")

    def test_wired_pins_share_their_level_and_pulls(self):
        self.assertEqual(self.simulate("""pinMode(1, INPUT_PULLUP); print(digitalRead(3));
            pinMode(2, 0x13); digitalWrite(2, LOW); print(digitalRead(1));
            digitalWrite(2, HIGH); print(digitalRead(1));
            pinMode(1, INPUT); print(digitalRead(1)); print(digitalRead(4));
            analogWrite(2, 512); print(analogRead(3));""", "wires: [[1, 2], [2, 3]]"), "1, 0, 1, 0, 0, 2050")
        self.assertEqual(self.log, "")

    def test_the_outside_is_stronger_than_a_pull_and_weaker_than_an_output(self):
        self.assertEqual(self.simulate("""pinMode(1, INPUT_PULLUP); pinMode(2, INPUT_PULLDOWN); digitalWrite(3, LOW);
            for (int pin = 1; pin <= 4; pin++) print(digitalRead(pin));
            print(analogRead(5));""", "{inputs: {1: low, 2: high, 3: high, 4: pull-up}, analog: {5: 777}}"),
                         "0, 1, 0, 1, 777")

    def test_outputs_that_fight_are_reported_once(self):
        self.simulate("digitalWrite(1, HIGH); for (int i = 0; i < 9; i++) digitalWrite(2, i & 1);", "wires: [[1, 2]]")
        self.assertEqual(self.log.count("a short circuit: the outputs 1 and 2"), 1)

    def test_the_range_of_pwm_is_a_setting(self):
        self.assertEqual(self.simulate("analogWrite(1, 51); print(analogRead(1)); analogWrite(1, -9);"
                                       "print(analogRead(1));", "pwm_range: 255"), "819, 0")

    def test_a_loop_that_waits_for_a_pin_lets_virtual_time_pass(self):
        self.assertEqual(self.simulate('spawnTask("Late"); while (!digitalRead(2)) { } print(millis() / 1000);',
                                       rest="void Late() { delay(5000); digitalWrite(2, HIGH); }"), "5")

    def test_there_are_no_registers(self):
        self.assertEqual(self.simulate("pokeReg(0x3FF44004, 1); print(peekReg(0x3FF44004));"), "-1")
        self.assert_logged("pokeReg does nothing", "peekReg gives -1")

    def test_the_multiplexer_takes_a_step_in_each_period(self):
        self.assertEqual(self.simulate("""int pins[2] = {1, 2 | 0x40}; int steps[3] = {1 | 0x40, 2 | 0x80, 0xA3};
            print(fastMux(3, 0, pins, 0)); print(fastMux(0, 5, pins, 2)); print(fastMux(0, 10000, pins, 2));
            fastMux(2, 0, steps, 3); delay(5);
            for (int i = 0; i < 3; i++) {
                sprintf(b, "%d%d at %d", digitalRead(1), digitalRead(2), fastMux(3, 0, pins, 0)); say(b); delay(10);
            }
            print(fastMux(1, 0, pins, 0)); delay(10); print(digitalRead(1));"""),
                         "-1, -1, 0, 01 at 0, 10 at 2, 01 at 0, 0, 1")
        self.assert_logged("fastMux has not been started", "at least 20 microseconds")


class TraceTest(SimulationTest):
    def decode(self, decoder, annotation):
        lines = subprocess.run(["sigrok-cli", "-I", "vcd", "-i", self.folder / "pins.vcd", "-P", decoder,
                                "-A", annotation], capture_output=True, text=True, check=True).stdout.splitlines()
        return [line.split(": ")[1] for line in lines]

    def test_sigrok_decodes_a_bit_banged_bus_from_the_trace(self):
        self.simulate("analogWrite(9, 300); spiInit(1, 2, 3, 1); spiSetCS(1, 4); b[0] = 0xA5; spiTransfer(1, b, 2, 1);",
                      "{vcd: pins.vcd, devices: {probe: {type: max31855, select: 4, temperature: 100.75}}}")
        bus = "spi:clk=pin1:mosi=pin2:miso=pin3:cs=pin4"
        self.assertEqual([self.decode(bus, "spi=mosi-data"), self.decode(bus, "spi=miso-data")],
                         [["A5", "00"], ["06", "4C"]])

    def test_the_trace_has_the_times_of_changes_and_is_written_after_a_fault_too(self):
        self.simulate("delay(250); digitalWrite(7, HIGH); delay(500); analogWrite(7, 1023 / 3); pinMode(-1, 1);",
                      "vcd: pins.vcd", status=70)
        changes = (self.folder / "pins.vcd").read_text().split("$enddefinitions $end\n")[1]
        self.assertTrue(re.match(r"#0\n0p7\nr0 d7\n#250000\n1p7\n#750000\n0p7\nr0\.3333\d* d7\n", changes), changes)


class CommandsTest(LiveBoardTest):
    def test_the_board_shows_its_outputs_and_keeps_a_level_if_told_to(self):
        self.serve_board("safe: {2: keep}")
        self.launch("""digitalWrite(2, HIGH); pinMode(3, INPUT_PULLUP); analogWrite(4, 100);
            int colours[1] = {0x123456}; setPixels(colours, 1, 1); dmxInit(5); dmxWrite(9, 99); print(1);""")
        self.expect("1")
        owner = "the program 'p0'"
        self.assertEqual(self.ask("Board")["Board"], {
            "Backend": "sim", "Leds": {"strip": ["000000", "123456"]}, "Dmx": {"9": 99},
            "Read": {}, "Analog": {}, "Serial": {},
            "Pins": {"2": {"Owner": owner, "Mode": "output", "Level": 1},
                     "3": {"Owner": owner, "Mode": "pull-up", "Level": 1},
                     "4": {"Owner": owner, "Mode": "output", "Pwm": 100},
                     "5": {"Owner": owner, "Mode": "reserved", "Level": 0}}})
        self.stop()
        self.assertEqual(self.ask("Board")["Board"],
                         {"Backend": "sim", "Pins": {}, "Leds": {"strip": ["000000", "000000"]}, "Dmx": {},
                          "Read": {}, "Analog": {}, "Serial": {}})
        self.assertEqual([self.ask("SimPin2"), self.ask("simpin3")], [{"SimPin2": 1}, {"SimPin3": 0}])

    def test_a_wrong_command_is_refused_and_changes_nothing(self):
        self.serve_board("devices: {room: {type: sht3x}}")
        for command, reason in [
                ("SimPin high", "the pin's number follows"), ("SimPin128 1", "there is no pin 128"),
                ("SimPin1 maybe", "not 'maybe'"), ("SimAnalog1 4096", "from 0 to 4095"),
                ("SimSerial1 a\\q", "a backslash starts"), ("SimCan 800#00", "a CAN id has 11 bits"),
                ("SimCan 12#00", "no frame such as"), ("SimCan 123#" + "00" * 9, "0 to 8 bytes"),
                ("SimDevice hall", "the board has room"), ("SimDevice room humidity", "QUANTITY=VALUE"),
                ("SimDevice room humidity=9 wind=3", "it has temperature, humidity, connected"),
                ("SimDevice room humidity=9 temperature=500", "from -40 to 125")]:
            self.assertIn(reason, self.refusal(command))
        self.assertEqual(self.ask("SimDevice"),
                         {"SimDevice": {"room": {"temperature": 21, "humidity": 50, "connected": 1}}})
