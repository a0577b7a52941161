"""Drawing, a camera's frames, and a screen of widgets while all of it changes and while it stands still."""
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import Command, Figure, least_seconds, write
from serving import daemon, slots

FRAMES = 300
PANEL = ("--set=display.width=800", "--set=display.height=480")
SCREEN = """
int placed(int h, int align, int x, int y) { lvglAlign(h, align, x, y); return h; }
int sized(int h, int width, int height) { lvglSetSize(h, width, height); return h; }

void build() {
    lvglInit();
    for (int column = 0; column < 3; column++) {
        int card = placed(sized(lvglObj(0), 252, 280), 1, 11 + 263 * column, 11);
        int title = lvglLabel(card);
        lvglSetText(title, "Heating circuit");
        lvglSetFont(title, 20);
        int arc = placed(sized(lvglArc(card), 110, 110), 1, 0, 40);
        lvglSetValue(arc, 70, 0);
        lvglSetText(placed(lvglLabel(arc), 9, 0, 0), "21.5 °C");
        lvglSetChecked(placed(lvglSwitch(card), 3, 0, 40), 1);
        lvglSetText(lvglLabel(placed(lvglButton(card), 3, 0, 95)), "Boost");
        lvglSetChecked(placed(lvglCheckbox(card), 1, 0, 155), 1);
        lvglSetValue(placed(sized(lvglSlider(card), 200, 13), 5, 0, -34), 60, 0);
        lvglSetValue(placed(sized(lvglBar(card), 200, 13), 5, 0, 0), 40, 0);
    }
    for (int type = 1; type <= 2; type++) {
        int chart = placed(sized(lvglChart(0), 383, 167), 4, 11 + 395 * (type - 1), -11);
        lvglChartType(chart, type);
        lvglChartCount(chart, 60 / type);
        int series = lvglChartSeries(chart, 0xF44336);
        for (int i = 0; i < 60; i++) lvglChartNext(chart, series, 50 + (int)(40 * sin(i / 5.0)));
    }
}
"""


def pixels(mote: Path) -> Iterator[Figure]:
    for line in subprocess.check_output([mote.parent.parent / "tests/pixels"], text=True).splitlines():
        name, ours, plain = line.split()
        if name.isupper():
            yield Figure(f"VGA in {name} to JPEG", float(ours), 1.3 * float(plain), "µs")
        else:
            yield Figure(f"800x480 {name}", float(ours), 2 * float(plain), "µs")


def full_frame(mote: Path) -> Iterator[Figure]:
    """A new background colour makes the whole screen be drawn again."""
    def run(frames: int) -> Command:
        loop = f"for (int i = 0; i < {frames}; i++) {{ lvglSetBgColor(0, 0xE0E0E0 + i % 2 * 16); delay(20); }}"
        program = write(f"frames{frames}.tc", SCREEN + f"int main() {{ build(); {loop} return 0; }}")
        return [mote, "run", program, "--virtual-time", *PANEL]

    many, one = least_seconds(5, run(FRAMES + 1), run(1))
    yield Figure("800x480 widget frame", (many - one) / FRAMES * 1e3, 8, "ms")


def still_screen(mote: Path) -> Iterator[Figure]:
    program = write("still.tc", SCREEN + "int main() { build(); delay(3600000); return 0; }")
    with daemon(mote, slots(program), *PANEL) as device:
        time.sleep(1.5)
        yield Figure("CPU of a still screen", device.processor_milliseconds(3), 0, "ms in 3 s")


MEASURES = (pixels, full_frame, still_screen)
