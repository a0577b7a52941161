"""What another pack can do with the board and with scenarios, through the pack in gadget/."""
from boards import LiveBoardTest, manifest, program
from running import TEST_PACKS

GADGET = "  gadget:\n"


class ServicesTest(LiveBoardTest):
    def serve_board(self, settings="backend: sim"):
        self.lines_seen = 0
        self.serve(manifest(settings) + GADGET, "--pack-path", TEST_PACKS)

    def test_a_pack_holds_pins_until_a_program_takes_them(self):
        self.serve_board("analog: {8: 1000}")
        self.launch("""print(gadgetDrive(2, 1)); print(gadgetDrive(2, 1)); print(pinFree(2)); print(gadgetDim(3));
            print(analogRead(3)); print(gadgetSample(8)); delay(1);
            gpioInit(2, INPUT); print(digitalRead(2)); print(gadgetWatch(2)); pinMode(3, INPUT);""")
        self.expect("1, -1, 0, 1, 1024, 1, analog 1000, 0, 0")
        self.expect_log("fault: pin 3 is held by the pack 'gadget'; use another pin, or take it with gpioInit")

    def test_a_pack_gets_each_edge_and_none_after_it_has_gone(self):
        self.serve_board("wires: [[4, 5]]")
        self.launch("gadgetWatch(5); for (int i = 1; i < 4; i++) digitalWrite(4, i & 1);")
        self.expect("edge 1, edge 0, edge 1")
        self.stop()
        self.expect("edge 0")
        self.do("TinyCReset 0", "PackUnload gadget")
        self.ask("SimPin5 high")
        self.assertEqual([self.ask("Board")["Board"]["Pins"], len(self.printed())], [{}, 4])

    def test_a_pack_uses_each_bus(self):
        self.serve_board("devices: [{type: tmp102, temperature: 1}, {type: loopback}, {type: ds18b20, pin: 4}]")
        self.launch("print(gadgetBuses(4)); print(i2cSetDevice(0x48, 0));")
        self.expect(f"1, 0, reply 256, reply -1, reply {0xCCBE}, reply {0x5005}, reply {0x2803}")

    def test_a_packs_chip_keeps_its_values_when_the_pack_is_reloaded(self):
        self.serve_board("devices: {mine: {type: counter, count: 40}}")
        reading = "print(i2cRead0(0x30, b, 2, 0)); show(b, 2);"
        self.launch(reading)
        self.expect("1, 28 29")
        self.do("PackReload gadget")
        self.assertEqual(self.ask("SimDevice mine"), {"SimDevice": {"mine": {"count": 42, "connected": 1}}})
        self.launch(reading)
        self.expect("1, 2A 2B")
        self.do("PackReload gpio")
        self.expect("1, 28 29")
        self.assertEqual(self.loaded(), {"std", "gpio", "gadget"})

    def test_a_mistake_after_a_packs_chip_unloads_both_packs(self):
        settings = "devices: {mine: {type: counter%s}}"
        self.write("bad.yaml", manifest(settings % ", count: 256") + GADGET)
        self.run_main("pinFree(1);", "--manifest", "bad.yaml", "--pack-path", TEST_PACKS, status=78)
        self.assert_logged("bad.yaml:4:", "from 0 to 255")
        self.serve_board(settings % "")
        self.write("m.yaml", manifest(settings % ", count: 256") + GADGET)
        self.assertIn("'gpio' could not start", self.refusal("ManifestReload"))
        self.launch("i2cRead0(0x30, b, 1, 0); show(b, 1); print(gadgetDrive(2, 1));")
        self.expect("07, 1")

    def play(self, source, steps, status=0):
        self.write("p.tc", source)
        self.write("p.test.yaml", f"pack_path: [{TEST_PACKS}]\npacks: {{gadget: }}\nsteps:\n{steps}")
        return "\n".join(self.mote("test", "p.test.yaml", status=status))

    def test_a_pack_answers_on_a_port_and_on_can(self):
        self.play(program("gadgetListen(1, 2);"), """
            - {at: 1s, serial: {1: a line of more than sixteen bytes}, can: 100#0102, expect: {can: 101#0102}}
            - {expect: {serial: {2: a line of more than sixteen bytes}}, within: 40ms}""")

    def test_a_pack_adds_words_to_scenarios(self):
        source = "void EverySecond() { if (gadgetKnob() > 5) gadgetRing(); } int main() { return 0; }"
        self.play(source, "- {at: 10s, knob: 6, expect: {bell: 2}, within: 2s}\n"
                          "- {restart: true, expect: {bell: 1}, within: 1s}")
        self.assertIn("actual:   3 rings", self.play(source, "- {knob: 6}\n- {at: 3s, expect: {bell: 4}}", 1))
        self.assertIn("the knob goes to 11", self.play(source, "- {knob: 12, expect: {bell: 0}}", 1))
        self.assertIn("p.test.yaml:4:13: error: the gadget needs a number",
                      self.play(source, "- {expect: {bell: loud}}", 78))
