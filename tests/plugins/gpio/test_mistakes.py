"""Wrong arguments, wrong settings, and devices that are not there."""
from boards import SimulationTest

LINUX = "backend: linux\n"


class MistakesTest(SimulationTest):
    def check_calls(self, rows, settings=""):
        for before, call, result, message in rows:
            with self.subTest(call):
                printed = self.simulate(f"int w[3]; {before}\nprint({call});", settings or "backend: sim")
                self.assertEqual(printed, result)
                self.assert_logged("program.tc:2: warning: ", message)

    def test_a_wrong_argument_gives_the_error_value_and_a_warning_with_the_line(self):
        spi, can = "spiInit(-1, -1, -1, 1);", "twaiBegin(1, 2, 500, 0);"
        ports = "for (int i = 0; i < 3; i++) serialBegin(i, -1, 300, 3, 64);"
        self.check_calls([
            ("", "i2cExists(0x80, 0)", "0", "an I2C address has 7 bits"),
            ("", "i2cRead8(1, 0, 16)", "0", "there is no I2C bus 16"),
            ("", "spiTransfer(0, b, 1, 1)", "0", "needs a spiInit"),
            ("", "spiInit(-3, 1, 2, 1)", "0", "not -3"),
            (spi, "spiTransfer(5, b, 1, 1)", "0", "not 5"),
            (spi, "spiTransfer(0, b, 1, 0)", "0", "the modes 1 to 4"),
            (spi, "spiTransfer(0, b, 1, 2)", "0", "needs an int array"),
            ("", "owReset()", "0", "before owSetPin"),
            ("", "twaiRecv(w, b, 8)", "-1", "needs a twaiBegin"),
            ("", "twaiBegin(1, 2, 333, 0)", "0", "not at 333"),
            ("", "twaiBegin(1, 2, 500, 3)", "0", "the modes 0 to 2"),
            (can, "twaiBegin(1, 2, 500, 0)", "0", "runs already"),
            (can, "twaiSend(0x800, 0, 0, b)", "0", "a CAN id has 11 bits"),
            (can, "twaiSend(1, 0, 9, b)", "0", "0 to 8 bytes"),
            (can, "twaiSend(1, 0, 4, w)", "0", "the array has no 4 bytes"),
            ("twaiBegin(1, 2, 500, 2);", "twaiSend(1, 0, 0, b)", "0", "only listens"),
            ("", "serialBegin(-1, -1, 9600, 3, 64)", "-1", "needs an RX pin or a TX pin"),
            ("", "serialBegin(1, 2, 0, 3, 64)", "-1", "cannot run at 0 baud"),
            ("", "serialBegin(1, 2, 9600, 24, 64)", "0", "no serial format 24"),
            (ports, "serialBegin(9, -1, 300, 3, 64)", "-1", "at most 3 serial ports"),
            ("", "fastMux(4, 0, w, 0)", "-1", "the operations 0 to 3"),
        ])

    def test_lengths_are_cut_to_the_arrays(self):
        self.assertEqual(self.simulate("""char two[2]; spiInit(-1, -1, -1, 1);
            print(spiTransfer(0, two, 2000000000, 1)); print(spiTransfer(0, two, -1, 1));
            print(i2cRead(0x48, 2, two, 99, 0)); show(two, 2);""", "devices: {chip: {type: tmp102}}"), "2, 0, 1, 4B 00")

    def test_on_linux_what_is_not_mapped_names_its_key(self):
        self.check_calls([
            ("", "digitalRead(4)", "0", "pin 4 is not mapped; give gpio.pins.4 a line, or gpio.chip a GPIO chip"),
            ("", "analogRead(4)", "0", "give gpio.adc.4"), ("", "i2cExists(1, 0)", "0", "give gpio.i2c.0"),
            ("", "spiInit(-2, 0, 0, 1)", "0", "give gpio.spi.1"), ("", "rgbLed(4, 0)", "0", "give gpio.leds.4"),
            ("", "serialBegin(4, 5, 300, 3, 64)", "-1", "give gpio.serial.4"), ("", "dmxInit(4)", "0", "gpio.serial.4"),
            ("", "twaiBegin(4, 5, 500, 0)", "0", "give gpio.can"),
        ], LINUX)
        for call, key in ("digitalWrite(4, 1)", "gpio.pins.4"), ("owSetPin(4)", "gpio.onewire.4"):
            self.assertEqual(self.simulate(f"print(pinFree(4)); {call};", LINUX, status=70), "0")
            self.assert_logged("program.tc:1: fault: pin 4 is not mapped", key)

    def test_on_linux_a_missing_device_is_named_with_the_remedy_and_never_simulated(self):
        missing = f"cannot open {self.folder}/none: No such file or directory; "
        self.check_calls([
            ("", "digitalRead(1)", "0", missing + "see gpiodetect"),
            ("", "analogRead(2)", "0", "/sys/bus/iio/devices/none/in_voltage0_raw: No such file or directory; load"),
            ("", "i2cExists(1, 0)", "0", missing + "enable the bus"),
            ("", "i2cExists(1, 1)", "0", "/dev/null is no I2C adapter"),
            ("", "spiInit(-1, 0, 0, 1)", "0", missing + "enable the bus"),
            ("", "spiInit(-2, 0, 0, 1)", "0", "it is no spidev device"),
            ("", "serialBegin(3, -1, 300, 3, 64)", "-1", missing + "plug it in"),
            ("", "serialBegin(4, -1, 300, 3, 64)", "-1", "gpio.serial needs a tty or a regular file"),
            ("owSetPin(5);", "owReset()", "0", "there is no /sys/bus/w1/devices/w1_bus_master999; enable the bus"),
            ("", "twaiBegin(6, 7, 500, 0)", "0", "cannot use the CAN interface none0"),
        ], LINUX + f"chip: {self.folder}/none\nadc: {{2: 'none:0'}}\ni2c: [none, /dev/null]\nspi: [none, /dev/null]\n"
                   "serial: {3: none, 4: /dev/null}\nonewire: {5: w1_bus_master999}\ncan: none0")

    def test_a_wrong_setting_names_its_line(self):
        for line, message in [
                ("inputs: {1: floating}", "not 'floating'"), ("inputs: {128: low}", "from 0 to 127"),
                ("safe: {two: low}", "not 'two'"), ("safe: {2: off}", "input"), ("wires: [[1]]", "two pins or more"),
                ("serial: {1: 'tcp://host'}", "tcp://HOST:PORT"), ("serial: {1: 'udp://a:1'}", "neither tcp://"),
                ("rs485: {1: cts}", "must be rts or a pin"), ("vcd: no/such/folder", "cannot write"),
                ("devices: {a: {address: 1}}", "needs a 'type'"), ("devices: {a: {type: bme281}}", "not 'bme281'"),
                ("devices: {a: {type: tmp102, humidity: 1}}", "has no 'humidity'"),
                ("devices: {a: {type: tmp102, temperature: 151}}", "from -55 to 150"),
                ("devices: {a: {type: tmp102, pin: 1}}", "cannot be on 1-Wire"),
                ("devices: {a: {type: ds18b20}}", "needs the 'pin'"),
                ("devices: {a: {type: tmp102}, b: {type: tmp102}}", "in the same place on its bus as 'a'"),
                ("devices: {a: {type: registers, address: 1, values: {x: {count: 2}}}}", "needs a 'register'"),
                ("{backend: linux, pins: {1: 5}}", "a number needs gpio.chip"),
                ("{backend: linux, pwm: {1: pwmchip0}}", "such as pwmchip0:0"),
                ("{backend: linux, i2c: {16: /dev/i2c-1}}", "from 0 to 15"),
                ("{backend: linux, onewire: {1: w1}}", "such as w1_bus_master1")]:
            with self.subTest(line):
                self.simulate("pinFree(1);", line, status=78)
                self.assertRegex(self.log, r"m\.yaml:4:\d+: error: ")
                self.assert_logged(message)

    def test_the_raspberry_pi_manifest_opens_nothing_that_a_program_does_not_use(self):
        self.assertEqual(self.run_main("print(pinFree(200));", "--manifest", "raspberry-pi"), ["0"])
        self.assertEqual(self.log, "")
