"""Programs that must give the same results on the lab's devices and on the simulated board.

A test class that takes these in provides the far side of each wire.
"""
from running import wait_until

DS18B20 = "28 01 00 00 00 00 00 29"


class BoardChecks:
    def test_inputs_follow_the_outside_and_their_pulls(self):
        self.launch("""pinMode(4, INPUT); pinMode(5, INPUT_PULLUP); pinMode(6, INPUT_PULLDOWN);
            print(digitalRead(4)); print(digitalRead(5)); print(digitalRead(6));
            while (!digitalRead(4)) delay(5);
            print("high");
            while (digitalRead(4)) delay(5);
            print("low");""")
        self.expect("0, 1, 0")
        self.drive(4, True)
        self.expect("high")
        self.drive(4, False)
        self.expect("low")

    def test_outputs_are_seen_outside_and_read_back(self):
        self.launch("""pinMode(17, OUTPUT); digitalWrite(17, HIGH); gpioInit(18, OUTPUT); gpioWrite(19, 7);
            print(digitalRead(17)); print(digitalRead(18)); print(digitalRead(19));""")
        self.expect("1, 0, 1")
        self.assertEqual([self.level(pin) for pin in (17, 18, 19)], [1, 0, 1])

    def test_outputs_go_to_their_safe_states_on_a_stop_and_on_a_fault(self):
        outputs = "digitalWrite(20, LOW); digitalWrite(21, HIGH); digitalWrite(22, HIGH); print(1);"
        for faults in False, True:
            self.launch(outputs, "int zero; void Every50ms() { if (digitalRead(9)) print(1 / zero); }")
            self.expect("1")
            self.assertEqual([self.level(pin) for pin in (20, 21, 22)], [0, 1, 1])
            if faults:
                self.drive(9, True)
                self.wait_for_states({0: "faulted"})
            else:
                self.stop()
            self.assertEqual([self.level(pin) for pin in (20, 21, 22)], [1, 0, 0])
            self.assertEqual(self.held_pins(), [])
        self.drive(9, False)

    def test_a_held_pin_is_named_and_free_again_when_its_slot_stops(self):
        self.launch("digitalWrite(17, HIGH); print(pinFree(17));")
        self.expect("1")
        self.assertEqual(self.held_pins(), [17])
        second = "print(pinFree(17)); print(digitalRead(17)); digitalWrite(17, LOW); print(2);"
        self.launch(second, slot=1)
        self.expect("0, 1")
        self.expect_log("p1.tc:1: fault: pin 17 is held by the program 'p0'")
        self.assertEqual(self.level(17), 1)
        self.stop(0)
        self.launch(second, slot=1)
        self.expect("1, 0, 2")

    def test_analog_inputs_have_twelve_bits(self):
        self.set_analog([0, 2048, 1234, 4095])
        self.launch("for (int pin = 32; pin < 36; pin++) print(analogRead(pin));")
        self.expect("0, 2048, 1234, 4095")

    def test_pwm_has_its_duty_cycle_until_the_program_stops(self):
        self.launch("pinMode(40, OUTPUT); analogWrite(40, 256); analogWrite(41, 5000); print(1);")
        self.expect("1")
        self.assertEqual([round(self.duty(pin) * 1023) for pin in (40, 41)], [256, 1023])
        self.stop()
        self.assertEqual([self.duty(pin) for pin in (40, 41)], [0, 0])

    def check_i2c(self, bus, address):
        self.set_registers(bus, address, 0x10, bytes([0xAB, 0x01, 0xFE]))
        self.launch(f"""int bus = {bus}; int at = {address};
            print(i2cExists(at, bus)); print(i2cExists(0x49, bus));
            print(i2cRead8(at, 0x10, bus));
            print(i2cRead(at, 0x10, b, 3, bus)); show(b, 3);
            print(i2cReadRS(at, 0x11, b, 2, bus)); show(b, 2);
            print(i2cWrite0(at, 0x10, bus)); print(i2cRead0(at, b, 3, bus)); show(b, 3);
            print(i2cWrite8(at, 0x20, 0x5A, bus));
            for (int i = 0; i < 40; i++) b[i] = 200 + i;
            print(i2cWrite(at, 0x21, b, 40, bus));
            int wide[41];
            print(i2cRead(at, 0x20, wide, 41, bus)); print(wide[0] + wide[40]);
            print(i2cRead(0x49, 0, b, 2, bus)); print(i2cWrite8(0x49, 0, 1, bus)); print(i2cRead8(0x49, 0, bus));""")
        self.expect("1, 0, 171, 1, AB 01 FE, 1, 01 FE, 1, 1, AB 01 FE, 1, 1, 1, 329, 0, 0, 0")
        self.assertEqual(self.registers(bus, address, 0x20, 41), bytes([0x5A, *range(200, 240)]))
        self.assertNotIn("warning", self.daemon_log())

    def test_i2c_with_plain_messages(self):
        self.check_i2c(1, 0x48)

    def test_i2c_on_an_adapter_that_has_only_smbus(self):
        self.check_i2c(0, 0x50)

    def test_an_i2c_address_is_claimed_until_its_driver_gives_it_up(self):
        self.launch("""print(i2cSetDevice(0x48, 1)); print(i2cSetDevice(0x49, 1)); i2cSetActiveFound(0x48, "LM75", 1);
            print(i2cSetDevice(0x48, 1)); I2cResetActive(0x48, 1); print(i2cSetDevice(0x48, 1));
            i2cSetActiveFound(0x48, "LM75", 1);""")
        self.expect("1, 0, 0, 1")
        other = "I2cResetActive(0x48, 1); print(i2cSetDevice(0x48, 1));"
        self.launch(other, slot=1)
        self.expect("0")
        self.stop(0)
        self.launch(other, slot=1)
        self.expect("1")

    def test_spi_gets_its_own_bytes_back_in_all_four_modes(self):
        self.launch("""print(spiInit(-1, -1, -1, 2)); spiSetCS(1, 10);
            int w[2] = {0x123456, 0xABCDEF};
            for (int mode = 3; mode > 0; mode--) {
                print(spiTransfer(1, w, 2, mode)); sprintf(b, "%X %X", w[0], w[1]); say(b);
            }
            b = "mote"; print(spiTransfer(1, b, 4, 4)); say(b); print(digitalRead(10));""")
        self.expect("1, 6, 123456 ABCDEF, 4, 3456 CDEF, 2, 56 EF, 4, mote, 1")
        self.assertEqual(self.level(10), 1)

    def test_bit_banged_spi_reads_its_input_and_leaves_the_last_bit_out(self):
        self.launch("""print(spiInit(11, 12, 13, 1)); b[0] = 0x80; spiTransfer(0, b, 1, 1); show(b, 1);
            while (!digitalRead(13)) delay(5);
            b[0] = 0x01; spiTransfer(0, b, 1, 1); show(b, 1);""")
        self.expect("1, 00")
        self.assertEqual([self.level(11), self.level(12)], [0, 0])
        self.drive(13, True)
        self.expect("FF")
        self.assertEqual([self.level(11), self.level(12)], [0, 1])

    def test_a_ds18b20_is_found_selected_and_read(self):
        self.set_temperature(-10.125)
        self.launch("""char rom[8];
            owSetPin(42); print(owReset()); owSearchReset();
            print(owSearch(rom)); show(rom, 8); print(owSearch(b));
            owReset(); owWrite(0xCC); owWrite(0x44); delay(760);
            owReset(); owWrite(0x55);
            for (int i = 0; i < 8; i++) owWrite(rom[i]);
            owWrite(0xBE);
            for (int i = 0; i < 9; i++) b[i] = owRead();
            show(b, 9);
            owReset(); owWrite(0xF0);
            for (int i = 0; i < 64; i++) {
                int bit = owReadBit();
                if (owReadBit() == bit) print("no single device");
                owWriteBit(bit); b[i / 8] = b[i / 8] >> 1 | bit << 7;
            }
            show(b, 8);""")
        self.expect(f"1, 1, {DS18B20}, 0, 5E FF 4B 46 7F FF 0C 10 6A, {DS18B20}")

    def test_can_frames_pass_both_ways_and_through_the_filter(self):
        sent = self.listen_to_can(3)
        self.launch("""int meta[3];
            twaiFilter(0x120, 0x00F, 0); print(twaiBegin(50, 51, 500, 0));
            b = "ABCDEFGH";
            print(twaiSend(0x7FF, 0, 8, b)); print(twaiSend(0x1ABCDEF0, 1, 2, b)); print(twaiSend(1, 0, 0, b));
            for (int round = 0; round < 2; round++) {
                print("ready");
                while (twaiAvailable() == 0) delay(5);
                show(b, twaiRecv(meta, b, 8)); sprintf(b, "%X %d %d", meta[0], meta[1], meta[2]); say(b);
                twaiFilter(0x123, 0, 1);
            }
            print(twaiRecv(meta, b, 8)); print(twaiStatus(meta)); print(meta[0] + meta[1] + meta[2]);
            twaiEnd(); print(twaiSend(1, 0, 0, b));""")
        self.expect("1, 1, 1, 1, ready")
        self.assertEqual(sent(), ["7FF#4142434445464748", "1ABCDEF0#4142", "001#"])
        self.send_can("133#01", "00000123#02", "12F#DEADBEEF")
        self.expect("DE AD BE EF, 12F 0 4, ready")
        self.send_can("123#03", "00000123#04")
        self.expect("04, 123 1 1, 0, 1, 0, 0")

    def test_can_in_its_test_mode_hears_itself(self):
        self.launch("""int meta[3]; twaiBegin(50, 51, 125, 1); b[0] = 9; twaiSend(0x42, 0, 1, b);
            while (twaiRecv(meta, b, 8) == 0) delay(5);
            print(meta[0]);""")
        self.expect("66")

    def test_serial_bytes_pass_both_ways_whatever_their_values(self):
        self.launch("""int h = serialBegin(60, 61, 115200, 3, 512); print(h);
            serialPrint(h, "t="); serialPrintInt(h, -5); serialWriteByte(h, 32); serialPrintFloat(h, 2.5);
            serialPrintln(h, "!"); serialWrite(h, "end");
            while (serialAvailable(h) < 256) delay(5);
            char all[256];
            for (int i = 0; i < 256; i++) all[255 - i] = serialRead(h);
            print(serialRead(h)); serialWriteBytes(h, all, 256); serialClose(h); print(pinFree(60));""")
        self.expect("0")
        self.assertEqual(self.receive_serial(15), b"t=-5 2.50!\r\nend")
        self.send_serial(bytes(range(256)))
        self.expect("-1, 1")
        self.assertEqual(self.receive_serial(256), bytes(reversed(range(256))))

    def test_the_multiplexer_scans_its_pins_in_the_background(self):
        self.launch("""int pins[2] = {24, 25 | 0x40}; int steps[4] = {24 | 0x40, 25 | 0x80, 24, 25 | 0xC0};
            print(fastMux(0, 100000, pins, 2)); print(fastMux(2, 0, steps, 4));""")
        self.expect("0, 0")
        for pin, level in (24, 1), (24, 0), (25, 0), (25, 1):
            wait_until(lambda: self.level(pin) == level, f"pin {pin} to be {level}")
        self.stop()
        self.assertEqual(self.held_pins(), [])
