"""The Linux back end against the kernel's drivers, with the standard tools on the far side."""
import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import tty
from pathlib import Path

from board_checks import BoardChecks
from boards import LiveBoardTest, manifest, program
from running import MOTE, SECONDS, TEST_PACKS, wait_until

LAB = "gpio,i2c,spi,pwm,adc,w1,can,serial"
LINES = Path("/sys/devices/platform/gpio-sim.0/gpiochip0")
PARAMETERS = Path("/sys/module/lab_board/parameters")
TRACING = Path("/sys/kernel/debug/tracing")
TCGETS2 = 0x802C542A
BOARD = """
backend: linux
chip: gpiochip0
safe: {20: high, 21: low}
pins: {70: 3, 71: "gpio-sim*:2"}
adc: {32: "lab-adc:0", 33: "lab-adc:1", 34: "iio:device0:2", 35: "iio:device0:3", 36: "lab-adc:9"}
pwm: {40: "pwmchip0:0", 41: "pwmchip0:1", 43: "pwmchip0:2"}
i2c: {0: /dev/i2c-0, 1: /dev/i2c-1}
spi: {0: /dev/spidev0.0}
leds: {strip: /dev/spidev0.0, 45: /dev/spidev0.0}
onewire: {42: w1_bus_master1}
can: vcan0
serial: {60: /dev/ttyS1}
"""


def tool(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True, timeout=SECONDS).stdout


class LabTest(LiveBoardTest):
    settings = BOARD

    def setUp(self):
        super().setUp()
        for pin in range(32):
            self.drive(pin, False)
        self.far_end = os.open("/dev/ttyS2", os.O_RDWR | os.O_NOCTTY)
        self.addCleanup(os.close, self.far_end)
        tty.setraw(self.far_end)
        self.serve_board(self.settings, "--pack-path", TEST_PACKS)

    def background(self, *command):
        process = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        return process

    def drive(self, pin, level):
        (LINES / f"sim_gpio{pin}/pull").write_text("pull-up" if level else "pull-down")

    def level(self, pin):
        return int((LINES / f"sim_gpio{pin}/value").read_text())

    def held_pins(self):
        return [int(line) for line in re.findall(r'line +(\d+):.*"mote"', tool("gpioinfo", "gpiochip0"))]

    def set_analog(self, values):
        (PARAMETERS / "adc").write_text(",".join(map(str, values)))
        self.assertEqual(int(tool("iio_attr", "-u", "local:", "-c", "lab-adc", "voltage1", "raw")), values[1])

    def duty(self, pin):
        state = re.search(rf"pwm-{pin - 40} .*", Path("/sys/kernel/debug/pwm").read_text())[0]
        period, duty = map(int, re.findall(r"(\d+) ns", state))
        self.assertAlmostEqual(1e9 / period, 977, 2)
        return duty / period if "enabled" in state else 0

    def set_registers(self, bus, address, first, values):
        tool("i2cset", "-y", bus, address, first, *values, "i")

    def registers(self, bus, address, first, count):
        rows = tool("i2cdump", "-y", bus, address, "b").splitlines()[1:]
        return bytes.fromhex("".join(row[4:52] for row in rows))[first:first + count]

    def set_temperature(self, celsius):
        (PARAMETERS / "millicelsius").write_text(str(round(celsius * 1000)))
        self.assertEqual(int(Path("/sys/bus/w1/devices/28-000000000001/temperature").read_text()), celsius * 1000)

    def listen_to_can(self, count):
        candump = self.background("candump", "-L", "-n", str(count), "vcan0")
        wait_until(lambda: "raw" in Path("/proc/net/can/rcvlist_all").read_text(), "candump")
        return lambda: [line.split()[2] for line in candump.communicate(timeout=SECONDS)[0].splitlines()]

    def send_can(self, *frames):
        for frame in frames:
            tool("cansend", "vcan0", frame)

    def send_serial(self, data):
        os.write(self.far_end, data)

    def receive_serial(self, count):
        data = b""
        while len(data) < count and select.select([self.far_end], [], [], SECONDS)[0]:
            data += os.read(self.far_end, count - len(data))
        return data

    def trace(self, event):
        """Starts to record one of the kernel's events. Returns a function that gives the lines so far."""
        (TRACING / "trace").write_text("")
        (TRACING / "events" / event / "enable").write_text("1")
        self.addCleanup((TRACING / "events" / event / "enable").write_text, "0")
        return lambda: [line for line in (TRACING / "trace").read_text().splitlines() if not line.startswith("#")]

    def trace_spi(self):
        lines = self.trace("spi/spi_transfer_start")
        return lambda: [bytes.fromhex(sent.replace("-", "")) for sent in re.findall(r"tx=\[(.*?)\]", "".join(lines()))]


class SameResultsTest(BoardChecks, LabTest):
    pass


class LinesTest(LabTest):
    def test_a_pin_can_be_any_line_of_any_chip(self):
        self.launch("digitalWrite(70, HIGH); digitalWrite(71, HIGH); print(1);")
        self.expect("1")
        self.assertEqual([self.held_pins(), self.level(2), self.level(3)], [[2, 3], 1, 1])

    def test_a_line_that_another_process_has_is_named_with_its_user(self):
        self.background("gpioset", "--mode=signal", "0", "7=1")
        wait_until(lambda: self.level(7), "gpioset")
        self.launch("print(pinFree(7)); print(pinFree(8)); print(pinFree(37)); pinMode(7, OUTPUT);")
        self.expect("0, 1, 0")
        self.expect_log("fault: pin 7 (line 7 of /dev/gpiochip0) is in use by 'gpioset'")

    def test_what_the_devices_lack_is_named(self):
        self.launch("print(digitalRead(37));\nprint(analogRead(36));\nanalogWrite(43, 1);")
        self.expect("0, 0")
        self.expect_log("/dev/gpiochip0 has no line 37; its lines go from 0 to 31")
        self.expect_log("cannot open /sys/bus/iio/devices/iio:device0/in_voltage9_raw")
        self.expect_log("p0.tc:3: fault: /sys/class/pwm/pwmchip0 has no channel 2; its channels go from 0 to 1")

    def test_a_missing_permission_is_reported_with_the_group_to_join(self):
        self.folder.chmod(0o777)
        tool("chgrp", "dialout", "/dev/gpiochip0")
        tool("chmod", "660", "/dev/gpiochip0")
        # The build may be in a folder that only its owner can enter.
        self.mote("assemble", self.write("box.yaml", "extends: slim\nlanguages: [tinyc]\npacks: {gpio: }"), "-o", "box")
        self.binary = self.folder / "box/bin/mote"
        self.run_main("pinMode(4, INPUT);", "--set", "gpio.backend=linux", "--set", "gpio.chip=gpiochip0",
                      "--data", "other", status=70, user="nobody", group="nogroup", extra_groups=[])
        self.assert_logged("cannot open /dev/gpiochip0: Permission denied; add this user to the group 'dialout'")

    def test_each_access_to_a_pin_is_one_system_call(self):
        def system_calls(count):
            self.write("p.tc", program(f"pinMode(4, INPUT); for (int i = 0; i < {count}; i++) "
                                       "digitalWrite(17, i + digitalRead(4) & 1);"))
            # LeakSanitizer cannot run under a tracer. Where there is no vDSO, reading the clock is a system call.
            tool("strace", "-E", "ASAN_OPTIONS=detect_leaks=0", "-e", "trace=%desc", "-o", self.folder / "calls", MOTE,
                 "run", self.folder / "p.tc", "--manifest", self.folder / "m.yaml", "--data", self.folder / "other")
            return [line for line in (self.folder / "calls").read_text().splitlines() if "poll" not in line]

        self.assertEqual(len(system_calls(300)) - len(system_calls(100)), 2 * 200)

    def test_a_pack_gets_each_edge_from_the_kernel(self):
        self.assertEqual(self.ask("PackLoad gadget"), {"PackLoad": "Done"})
        self.launch("print(gadgetWatch(5));")
        self.expect("1")
        for level in True, False, True:
            self.drive(5, level)
            self.expect(f"edge {int(level)}")


class BusesTest(LabTest):
    def test_spi_sends_the_high_byte_first_in_mode_0_and_selects_for_each_byte(self):
        tool("spi-config", "-d", "/dev/spidev0.0", "-m", "3")
        transfers = self.trace_spi()
        changes = self.trace("gpio/gpio_value")
        self.launch("""int w[2] = {0x010203, 0x040506}; spiInit(-1, -1, -1, 1); spiSetCS(1, 10);
            spiTransfer(0, w, 2, 3); spiTransfer(1, w, 2, 4); print(1);""")
        self.expect("1")
        self.assertEqual("".join(line[-1] for line in changes() if " set " in line)[-4:], "0101")
        self.assertEqual([transfer.hex() for transfer in transfers()], ["010203040506", "03", "06"])
        self.assertIn("mode=0", tool("spi-config", "-d", "/dev/spidev0.0", "-q"))

    def test_spi_moves_more_than_the_drivers_buffer(self):
        self.launch("""char big[10000]; spiInit(-1, -1, -1, 1); big[9999] = 77;
            print(spiTransfer(0, big, 10000, 1)); print(big[9999]);""")
        self.expect("10000, 77")

    def test_bit_banged_spi_has_each_bit_out_before_its_clock_rises(self):
        self.launch("""spiInit(11, 12, -1, 1); print(1); while (!digitalRead(9)) delay(5);
            b[0] = 0xA5; b[1] = 0x3C; spiTransfer(0, b, 2, 1); print(2);""")
        self.expect("1")
        changes = self.trace("gpio/gpio_value")
        self.drive(9, True)
        self.expect("2")
        writes = [(int(number), level) for number, level in re.findall(r"(\d+) set (\d)", "\n".join(changes()))]
        clock = min(number for number, _ in writes)
        bits = [before[1] for before, write in zip(writes, writes[1:]) if write == (clock, "1")]
        self.assertEqual(int("".join(bits), 2), 0xA53C)

    def test_a_slow_transfer_holds_its_own_slot_and_no_other(self):
        self.launch('while (!digitalRead(12)) delay(1); print("under way");', slot=1)
        self.launch("""char big[4000]; for (int i = 0; i < 3999; i++) big[i] = 0xFF;
            spiInit(11, 12, -1, 1); spawnTask("Peek"); spiTransfer(0, big, 4000, 1);""",
                    "void Peek() { delay(20); print(digitalRead(12)); }")
        self.expect("under way, 0")

    def test_ws2812_colours_become_bit_patterns_in_the_order_grb(self):
        transfers = self.trace_spi()
        self.launch("int c[2] = {0x112233, 0xFF0080}; setPixels(c, 2, 0); print(rgbLed(45, 0x010203));")
        self.expect("1")
        self.stop()

        def colours(transfer):
            bits = "".join(f"{byte:08b}" for byte in transfer[1:])
            triples = [bits[at:at + 3] for at in range(0, len(bits), 3)]
            digits = "".join({"110": "1", "100": "0"}[triple] for triple in triples if triple != "000")
            return f"{int(digits, 2):0{len(digits) // 4}X}"

        wait_until(lambda: len(transfers()) == 4, "the LEDs to go dark")
        self.assertEqual(list(map(colours, transfers())), ["22113300FF80", "020103", "0" * 12, "0" * 6])

    def test_an_i2c_address_that_a_kernel_driver_has_is_taken(self):
        adapter = Path("/sys/bus/i2c/devices/i2c-1")
        (adapter / "new_device").write_text("dummy 0x48")
        self.addCleanup((adapter / "delete_device").write_text, "0x48")
        self.assertIn("UU", tool("i2cdetect", "-y", 1))
        self.launch("print(i2cSetDevice(0x48, 1)); print(i2cExists(0x48, 1));")
        self.expect("0, 1")

    def test_a_can_interface_that_is_down_is_reported_with_the_remedy(self):
        tool("ip", "link", "set", "vcan0", "down")
        self.addCleanup(tool, "ip", "link", "set", "vcan0", "up")
        self.launch("print(twaiBegin(50, 51, 500, 0));")
        self.expect("0")
        self.expect_log("cannot use the CAN interface vcan0: Network is down; run 'ip link set vcan0 up")


class SerialTest(LabTest):
    def terminal(self):
        """The flags and the baud rate that the UART has."""
        with open("/dev/ttyS1", "rb", opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)) as port:
            settings = struct.unpack("4I20x2I", fcntl.ioctl(port, TCGETS2, bytes(44)))
        return settings[2], settings[5]

    def test_the_uart_gets_each_frame_format_and_an_unusual_baud_rate(self):
        for config, baud, words in (0, 300, "cs5 -parenb -cstopb"), (10, 9600, "cs7 parenb -parodd -cstopb"), \
                (23, 14400, "cs8 parenb parodd cstopb"), (5, 115200, "cs6 -parenb cstopb"):
            self.launch(f"print(serialBegin(60, 61, {baud}, {config}, 64));")
            self.expect("0")
            self.assertLessEqual(set(words.split()), set(tool("stty", "-a", "-F", "/dev/ttyS1").split()))
            self.assertEqual(self.terminal()[1], baud)

    def test_a_rate_that_the_uart_cannot_have_is_refused(self):
        self.launch("print(serialBegin(60, 61, 4000000, 3, 64));")
        self.expect("-1")
        self.expect_log("/dev/ttyS1 cannot run at 4000000 baud")

    def change_board(self, settings):
        self.stop_daemon(self.daemon)
        self.serve(manifest(settings))

    def test_an_rs485_pin_is_high_only_while_bytes_leave(self):
        self.change_board(BOARD + "rs485: {60: 15}")
        changes = self.trace("gpio/gpio_value")
        self.launch('serialWrite(serialBegin(60, 61, 9600, 3, 64), "request"); print(digitalRead(15));')
        self.expect("0")
        self.assertEqual(self.receive_serial(7), b"request")
        self.assertEqual([line[-1] for line in changes() if " set " in line][-2:], ["1", "0"])

    def test_a_uart_without_an_rs485_mode_says_what_to_do(self):
        self.change_board(BOARD + "rs485: {60: rts}")
        self.launch("print(serialBegin(60, 61, 9600, 3, 64));")
        self.expect("-1")
        self.expect_log("the driver of /dev/ttyS1 has no RS-485 mode")

    def test_dmx_sends_whole_frames_again_and_again(self):
        # This UART ends at 115200 baud unless its driver is told of a faster clock.
        self.set_base_rate(250_000)
        self.addCleanup(self.set_base_rate, 115_200)
        self.launch("print(dmxInit(60)); dmxWrite(1, 11); dmxWrite(512, 300);")
        self.expect("1")
        flags, baud = self.terminal()
        self.assertEqual([baud, flags & (termios.CSIZE | termios.CSTOPB | termios.PARENB)],
                         [250_000, termios.CS8 | termios.CSTOPB])
        self.assertGreaterEqual(self.receive_serial(4 * 513).count(bytes([0, 11, *[0] * 510, 255])), 2)
        self.stop_daemon(self.daemon)
        while select.select([self.far_end], [], [], 0.5)[0]:
            os.read(self.far_end, 4096)

    def set_base_rate(self, baud):
        with open("/dev/ttyS1", "rb", opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)) as port:
            settings = bytearray(fcntl.ioctl(port, termios.TIOCGSERIAL, bytes(72)))
            struct.pack_into("i", settings, 28, baud)
            fcntl.ioctl(port, termios.TIOCSSERIAL, settings)
