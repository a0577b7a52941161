"""Runs a descriptor on bytes, through the built program."""
import json
import re

from playing import ScenarioTest

LISTING = """char t[9000];
int main() {
    delay(MILLISECONDS);
    for (int i = 1; i <= smlGet(0); i++) {
        if (smlGetV(i)) smlGetStr(-i, t); else strcpy(t, "-");
        print(t); print("");
    }
    tasmCmd("Meters", t); print(t); print("");
    tasmCmd("Status 10", t); print(t); print("");
    return 0;
}
"""
DESCRIPTOR = "mote-data/fs/sml_meter.def"


def section(*lines):
    """Its lines start at number 2."""
    return "\n".join([">M 5", *lines, "#", ""])


class MeterTest(ScenarioTest):
    def read_file(self, descriptor, stream, seconds=4):
        """Returns the values, with blanks between them. It sets `status`, `sensor_text`, `sensor` and `warnings`."""
        self.write(DESCRIPTOR, descriptor)
        *values, meters, sensor = self.run_program(LISTING, "--virtual-time", f"-DMILLISECONDS={seconds * 1000}",
                                                   f"--set=gpio.serial.3={self.write('capture', stream)}")
        self.status = next(iter(json.loads(meters)["Meters"]), None)
        self.sensor_text = re.sub(r'^.*?"Time":"[^"]*",?|}}$', "", sensor)
        self.sensor = json.loads("{" + self.sensor_text + "}")
        self.warnings = {int(line): text for line, text in re.findall(r"sml_meter.def:(\d+): (.*)", self.log)}
        return " ".join(re.sub(r"\.0000$|(?<=\.\d)0{3}$|(?<=\.\d\d)00$|(?<=\.\d{3})0$", "", value) for value in values)

    def read(self, kind, sources, stream, *options, **keywords):
        """`kind` is the meter's line from its type on. Each source gets a name of its own."""
        lines = [f"1,{source},,,v{number},4" for number, source in enumerate(sources.split("  "))]
        values = self.read_file(section(f"+1,3,{kind}", *options, *lines), stream, **keywords)
        self.assertEqual(self.warnings, {})
        return values

    def plays(self, lines, source, steps):
        self.write("meter.def", section(*lines))
        self.passes(source, "packs: {sml: {descriptor: meter.def}}\n" + "\n".join(
            line.removeprefix(" " * 12) for line in steps.splitlines()))
