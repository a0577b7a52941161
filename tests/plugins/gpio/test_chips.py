"""The simulated devices, against the tables and examples of their data sheets."""
import struct

from boards import SimulationTest


def device(settings):
    return f"devices: {{chip: {{{settings}}}}}"


def compensate_bme280(trimming, data):
    """By the data sheet's integer formulas, while the simulation inverts its floating-point ones."""
    t1, t2, t3, *p, h1, h2, h3, e4, e5, e6, h6 = struct.unpack("<HhhHhhhhhhhhxBhBbBbb", trimming)
    h4, h5 = e4 << 4 | e5 & 15, e6 << 4 | e5 >> 4
    raw_p, raw_t, raw_h = (int.from_bytes(data[:3]) >> 4, int.from_bytes(data[3:6]) >> 4, int.from_bytes(data[6:]))
    fine = (((raw_t >> 3) - (t1 << 1)) * t2 >> 11) + ((((raw_t >> 4) - t1) ** 2 >> 12) * t3 >> 14)
    a = fine - 128000
    offset = a * a * p[5] + (a * p[4] << 17) + (p[3] << 35)
    divisor = ((1 << 47) + (a * a * p[2] >> 8) + (a * p[1] << 12)) * p[0] >> 33
    b = (((1048576 - raw_p) << 31) - offset) * 3125 // divisor
    pressure = (b + (p[8] * (b >> 13) ** 2 >> 25) + (p[7] * b >> 19) >> 8) + (p[6] << 4)
    a = fine - 76800
    b = ((raw_h << 14) - (h4 << 20) - h5 * a + 16384 >> 15) * (
        (((a * h6 >> 10) * ((a * h3 >> 11) + 32768) >> 10) + 2097152) * h2 + 8192 >> 14)
    humidity = b - (((b >> 15) ** 2 >> 7) * h1 >> 4) >> 12
    return (fine * 5 + 128 >> 8) / 100, humidity / 1024, pressure / 25600


class Bme280Test(SimulationTest):
    def test_the_raw_values_compensate_to_what_was_set(self):
        for wanted in (21, 50, 1013.25), (-40, 0, 300), (85, 100, 1100), (3.33, 77.7, 945.6):
            lines = self.simulate("""i2cRead(0x76, 0x88, b, 26, 0); show(b, 26);
                i2cRead(0x76, 0xE1, b, 7, 0); show(b, 7);
                i2cWrite8(0x76, 0xF2, 5, 0); i2cWrite8(0x76, 0xF4, 0xB7, 0); delay(120);
                i2cRead(0x76, 0xF7, b, 8, 0); show(b, 8);""",
                                  device("type: bme280, temperature: %s, humidity: %s, pressure: %s" % wanted))
            first, second, data = map(bytes.fromhex, lines.split(", "))
            for got, value in zip(compensate_bme280(first + second, data), wanted):
                self.assertAlmostEqual(got, value, delta=0.02)

    def test_a_forced_measurement_takes_its_time_and_skips_what_is_off(self):
        self.assertEqual(self.simulate("""print(i2cRead8(0x76, 0xD0, 0)); i2cRead(0x76, 0xF7, b, 8, 0); show(b, 8);
            i2cWrite8(0x76, 0xF4, 0x21, 0); print(i2cRead8(0x76, 0xF3, 0)); delay(3);
            print(i2cRead8(0x76, 0xF3, 0)); print(i2cRead8(0x76, 0xF4, 0));
            i2cRead(0x76, 0xF7, b, 8, 0); print(b[3] != 0x80); b[3] = b[4] = 0; show(b, 8);
            i2cWrite8(0x76, 0xE0, 0xB6, 0); print(i2cRead8(0x76, 0xF4, 0));""", device("type: bme280")),
                         "96, 80 00 00 80 00 00 80 00, 8, 0, 32, 1, 80 00 00 00 00 00 80 00, 0")

    def test_a_driver_that_polls_the_status_sees_it_change(self):
        self.assertEqual(self.simulate("i2cWrite8(0x76, 0xF4, 0x25, 0); while (i2cRead8(0x76, 0xF3, 0)) { } print(1);",
                                       device("type: bme280")), "1")

    def test_it_answers_on_spi_too(self):
        self.assertEqual(self.simulate("""spiInit(-1, -1, -1, 1); spiSetCS(2, 5);
            b[0] = 0x75; b[1] = 0xA0; spiTransfer(2, b, 2, 1);
            b[0] = 0xD0; spiTransfer(2, b, 2, 1); print(b[1]); b[0] = 0xF5; spiTransfer(2, b, 2, 1); print(b[1]);""",
                                       device("type: bme280, select: 5")), "96, 160")


class Sht3xTest(SimulationTest):
    # 0xBEEF is the data sheet's example for the CRC.
    CHIP = device(f"type: sht3x, temperature: {175 * 0xBEEF / 65535 - 45}, humidity: 0")

    def test_a_single_shot_is_refused_until_it_is_ready_and_is_read_once(self):
        self.assertEqual(self.simulate("""print(i2cWrite8(0x44, 0x24, 0x00, 0)); print(i2cRead0(0x44, b, 6, 0));
            delay(15); print(i2cRead0(0x44, b, 6, 0)); show(b, 6); print(i2cRead0(0x44, b, 6, 0));
            i2cWrite8(0x44, 0x2C, 0x06, 0); print(i2cRead0(0x44, b, 6, 0));""", self.CHIP),
                         "1, 0, 1, BE EF 92 00 00 81, 0, 1")

    def test_periodic_results_are_fetched_once_each(self):
        self.assertEqual(self.simulate("""i2cWrite8(0x44, 0x21, 0x30, 0);
            for (int i = 0; i < 4; i++) { delay(400); i2cWrite8(0x44, 0xE0, 0, 0); print(i2cRead0(0x44, b, 6, 0)); }""",
                                       self.CHIP), "1, 0, 1, 0")

    def test_the_status_tells_of_the_reset_and_the_heater(self):
        status = "i2cWrite8(0x44, 0xF3, 0x2D, 0); i2cRead0(0x44, b, 3, 0); show(b, 3);"
        self.assertEqual(self.simulate(f"{status} i2cWrite8(0x44, 0x30, 0x41, 0); i2cWrite8(0x44, 0x30, 0x6D, 0);"
                                       f"{status}", self.CHIP), "80 10 E1, 20 00 5D")


class Tmp102Test(SimulationTest):
    def test_temperatures_have_12_bits_or_13_in_extended_mode(self):
        for celsius, words in (25, "19 00, 0C 81"), (-0.25, "FF C0, FF E1"), (-55, "C9 00, E4 81"), \
                (150, "7F F0, 4B 01"):
            self.assertEqual(self.simulate("""i2cRead(0x48, 0, b, 2, 0); show(b, 2);
                b[0] = 0x60; b[1] = 0xB0; i2cWrite(0x48, 1, b, 2, 0); i2cRead(0x48, 0, b, 2, 0); show(b, 2);""",
                                           device(f"type: tmp102, temperature: {celsius}")), words)

    def test_the_registers_start_with_their_power_up_values(self):
        self.assertEqual(self.simulate("for (int i = 1; i < 4; i++) { i2cRead(0x49, i, b, 2, 2); show(b, 2); }",
                                       device("type: tmp102, bus: 2, address: 0x49")), "60 A0, 4B 00, 50 00")


class Max31855Test(SimulationTest):
    def test_its_word_on_a_controller_and_on_pins(self):
        for settings, word in ("temperature: 1600, internal: 127", "64 00 7F 00"), \
                ("temperature: -250, internal: -0.0625", "F0 60 FF F0"), \
                ("temperature: 0, internal: 25, fault: 1", "00 01 19 01"):
            for clock in -1, 18:
                self.assertEqual(self.simulate(f"spiInit({clock}, -1, 19, 4); spiSetCS(1, 5); spiTransfer(1, b, 4, 1);"
                                               "show(b, 4);", device(f"type: max31855, select: 5, {settings}")), word)

    def test_a_program_may_drive_the_chip_select_itself(self):
        self.assertEqual(self.simulate("""spiInit(-2, -1, -1, 4); spiTransfer(0, b, 1, 1); show(b, 1);
            digitalWrite(5, LOW); spiTransfer(0, b, 1, 1); show(b, 1); spiTransfer(0, b, 1, 1); show(b, 1);""",
                                       device("type: max31855, select: 5, temperature: 25")), "00, 01, 90")


class Ds18b20Test(SimulationTest):
    STEPS = """void send(int command) { owReset(); owWrite(0xCC); owWrite(command); }
        void read(int count) { send(0xBE); for (int i = 0; i < count; i++) b[i] = owRead(); show(b, count); }"""

    def test_it_has_85_degrees_until_its_first_conversion_ends(self):
        for celsius, word in (25.0625, "91 01"), (-0.5, "F8 FF"), (-55, "90 FC"), (125, "D0 07"):
            self.assertEqual(self.simulate("owSetPin(4); send(0x44); delay(700); read(9); delay(50); read(2);",
                                           device(f"type: ds18b20, pin: 4, temperature: {celsius}"), rest=self.STEPS),
                             f"50 05 4B 46 7F FF 0C 10 1C, {word}")

    def test_nine_bits_are_coarser_and_quicker_and_a_driver_can_poll_for_them(self):
        self.assertEqual(self.simulate("""owSetPin(4); send(0x4E); owWrite(30); owWrite(10); owWrite(0x1F); send(0x44);
            while (!owReadBit()) { }
            print(millis() >= 93 && millis() < 150); read(5);""", device("type: ds18b20, pin: 4, temperature: 25.4"),
                                       rest=self.STEPS), "1, 98 01 1E 0A 1F")

    def test_a_search_finds_each_sensor_in_the_order_of_their_bits_and_selects_it(self):
        self.assertEqual(self.simulate("""char rom[8]; owSetPin(4); send(0x44); delay(750);
            while (owSearch(rom)) { owWrite(0xBE); print(rom[1]); print(owRead() / 16); }
            owSetPin(5); print(owReset()); print(owSearch(rom)); print(owRead());""", """devices:
              a: {type: ds18b20, pin: 4, temperature: 1}
              b: {type: ds18b20, pin: 4, temperature: 2}
              c: {type: ds18b20, pin: 4, temperature: 3, id: 3}
              d: {type: ds18b20, pin: 4, connected: false}""", rest=self.STEPS), "2, 2, 1, 1, 3, 3, 0, 0, 255")


class RegistersTest(SimulationTest):
    def test_named_values_are_scaled_into_their_registers(self):
        self.assertEqual(self.simulate("i2cRead(0x40, 0, b, 8, 0); show(b, 8);", device("""type: registers,
            address: 0x40, width: 2, 0: 0x399F, current: -1.5, energy: 70000,
            values: {current: {register: 1, scale: 0.001, signed: true}, energy: {register: 2, count: 2}}""")),
                         "39 9F FA 24 00 01 11 70")

    def test_on_spi_the_top_bit_asks_for_a_read(self):
        self.assertEqual(self.simulate("""spiInit(-1, -1, -1, 1); spiSetCS(1, 5);
            b[0] = 0x12; b[1] = 0x77; spiTransfer(1, b, 2, 1); b[0] = 0x90; spiTransfer(1, b, 4, 1); show(b, 4);""",
                                       device("type: registers, select: 5, order: little, level: 0x1234, "
                                              "values: {level: {register: 0x10, count: 2}}")), "00 34 12 77")
