"""The device on the kernel's drivers, and with a clock that can be set."""
import time
from pathlib import Path

from running import wait_until
from serving import DaemonTest

LAB = "gpio,adc,w1"
LINES = Path("/sys/devices/platform/gpio-sim.0/gpiochip0")
PARAMETERS = Path("/sys/module/lab_board/parameters")
PROGRAM = """int ticks; int sets; int year; int has_woken;
void Every50ms() { ticks++; }
void OnTimeSet() { sets++; year = tasm_year; }
void sleeper() { delay(3600000); has_woken = 1; }
int main() { spawnTask("sleeper"); return 0; }
"""


class LinuxTest(DaemonTest):
    def test_a_button_switches_a_relay_and_is_counted(self):
        (LINES / "sim_gpio4/pull").write_text("pull-up")
        self.serve("extends: full\npacks:\n  gpio: {backend: linux, chip: gpiochip0}\n"
                   "  device: {relays: [17], buttons: [4], counters: [5]}\n")
        self.assertEqual((self.ask("Power"), (LINES / "sim_gpio17/value").read_text()), ({"POWER": "OFF"}, "0\n"))
        for pin, pull in [(4, "down"), (5, "down"), (5, "up"), (5, "down")]:
            (LINES / f"sim_gpio{pin}/pull").write_text(f"pull-{pull}")
            time.sleep(0.05)
        wait_until(lambda: (LINES / "sim_gpio17/value").read_text() == "1\n", "the relay")
        self.assertEqual([self.ask("Power"), self.ask("Counter1")], [{"POWER": "ON"}, {"Counter1": 2}])

    def test_hwmon_and_iio_by_their_names(self):
        (PARAMETERS / "millicelsius").write_text("-10500")
        (PARAMETERS / "adc").write_text("0,1000,0,0")
        scale = float(Path("/sys/bus/iio/devices/iio:device0/in_voltage_scale").read_text())
        self.serve("extends: full\npacks: {device: {sensors: {DS18B20: w1_slave_temp, ADC: lab-adc}}}\n")
        sensor = self.ask("Status 10")["StatusSNS"]
        self.assertEqual(sensor["DS18B20"], {"Temperature": -10.5})
        self.assertAlmostEqual(sensor["ADC"]["Voltage1"], scale, 3)

    def test_a_jump_of_the_clock_disturbs_no_timer(self):
        self.addCleanup(time.clock_settime, time.CLOCK_REALTIME, time.time())
        self.write("p.tc", PROGRAM)
        self.serve("extends: full\nslots: [{program: p.tc, autoexec: true}]\n")
        wait_until(lambda: self.value(0, "sets") == 1, "the start")
        for year in 2040, 2030:
            time.clock_settime(time.CLOCK_REALTIME, time.mktime((year, 6, 1, 0, 0, 0, 0, 0, 0)))
            wait_until(lambda: self.value(0, "year") == year, "OnTimeSet")
            ticks = self.value(0, "ticks")
            wait_until(lambda: self.value(0, "ticks") > ticks + 2, "further ticks")
        self.assertEqual((self.value(0, "has_woken"), self.value(0, "sets")), (0, 3))
        self.assertLess(self.ask("State")["UptimeSec"], 600)
