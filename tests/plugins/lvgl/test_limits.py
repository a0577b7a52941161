"""Wrong handles, limits, and random programs."""
import random
import re

from drawing import RED, DrawingTest
from PIL import Image, ImageChops

EXTREMES = ["(-2147483647 - 1)", "2147483647", "-1", "0", "1", "2", "255", "256", "900", "3599", "16383", "-16383",
            "65536", "0x20000064", "0x3FFFFFFF"]
PROPERTIES = [1, 2, 16, 17, 18, 24, 25, 26, 27, 56, 57, 58, 72, 73, 74, 75, 76, 90, 91, 92, 101, 112, 120, 156]
# H is the object, N any number, C a colour, P a property, and S a small number that selects something.
COMMON = ["lvglSetPos(H, N, N)", "lvglSetSize(H, N, N)", "lvglAlign(H, S, N, N)", "lvglRotate(H, N)",
          "lvglSetBgColor(H, C)", "lvglSetTextColor(H, C)", "lvglSetFont(H, N)", "lvglSetStyleInt(H, P, N)",
          "lvglEventEnable(H, N)"]
GAUGE = ["lvglSetValue(H, N, S)", "lvglSetRange(H, N, N)"]
TEXT = ['lvglSetText(H, "jÄger\\nwords to wrap")', 'lvglSetText(H, "\\xff\\xc3")', 'lvglSetText(H, "")']
PICTURE = ['lvglImageSrc(H, "A:/p.png")', "lvglCanvasSetImgSlot(H, image)", "lvglImageAngle(H, N)",
           "lvglImagePivot(H, N, N)", "lvglImageScale(H, N, N)", "imgClear(image, C)"]
KINDS = {
    "lvglObj": [], "lvglButton": [], "lvglLabel": TEXT, "lvglSlider": GAUGE, "lvglBar": GAUGE,
    "lvglArc": [*GAUGE, "lvglArcBgAngles(H, N, N)", "lvglArcStyle(H, S, C, N)"],
    "lvglSwitch": ["lvglSetChecked(H, S)"], "lvglCheckbox": [*TEXT, "lvglSetChecked(H, S)"],
    "lvglChart": ["lvglChartType(H, S)", "lvglChartRange(H, 0, N, N)", "lvglChartCount(H, N)",
                  "lvglChartUpdateMode(H, S)",
                  "series = lvglChartSeries(H, C); lvglChartNext(H, series, N); lvglChartNext(H, series, N)"],
    "lvglImage": PICTURE, "lvglCanvas": PICTURE,
    "lvglLine": ["lvglLinePoints(H, N, N, N, N)", "lvglLineStyle(H, C, N)",
                 "xs[1] = N; ys[2] = N; lvglLinePoly(H, xs, ys, N)"],
}


def random_calls(seed, share_of_extremes):
    """Rounds of a few objects, so that none hides the others for long."""
    chance = random.Random(seed)

    def number():
        return chance.choice(EXTREMES) if chance.random() < share_of_extremes else str(chance.randint(-10, 120))

    words = {"N": number, "C": lambda: str(chance.getrandbits(24)), "P": lambda: str(chance.choice(PROPERTIES)),
             "S": lambda: number() if chance.random() < 0.2 else str(chance.randint(0, 2))}
    kinds = chance.choices(list(KINDS), k=8)
    for index, kind in enumerate(kinds):
        parent = f"h[{chance.randrange(index)}]" if index and chance.random() < 0.3 else "0"
        yield f"h[{index}] = {kind}({parent});"
    for _ in range(70):
        index = chance.randrange(len(kinds))
        call = chance.choice(KINDS[kinds[index]] if KINDS[kinds[index]] and chance.random() < 0.7 else COMMON)
        call = re.sub(r"\b[NCPS]\b", lambda word: words[word[0]](), call)
        yield re.sub(r"\bH\b", f"h[{index}]", call) + ";"
    yield f"lvglDelete(h[{chance.randrange(len(kinds))}]);"


def program(lines):
    return ("int h[8]; int xs[4]; int ys[4]; int image; int series; char reply[200];\n"
            "int main() { lvglInit(); image = imgCreate(21, 13);\n" + "\n".join(lines) + "\nreturn 0; }")


class RandomTest(DrawingTest):
    def setUp(self):
        super().setUp()
        Image.radial_gradient("L").resize((30, 20)).convert("RGB").save(self.write("mote-data/fs/p.png", b""))

    def test_extreme_arguments_spoil_no_frame(self):
        for seed in range(6):
            lines = []
            for turn in range(10 * seed, 10 * seed + 10):
                for step, call in enumerate(random_calls(turn, 0.6)):
                    lines.append(f'{call} tasmCmd("SimTouch down {step},{step * 7 % 90}", reply); delay(17);'
                                 if step % 3 == 0 else call)
                    if step % 9 == 8:
                        lines.append('tasmCmd("SimTouch up", reply);')
                lines.append(f"lvglScreenLoadAnim(lvglScreenCreate(), {turn % 16}, {EXTREMES[turn % len(EXTREMES)]});")
            picture = self.picture_of(program([*lines, "lvglSetBgColor(0, 0xFF0000);"]), size=(121, 90))
            self.assertNotIn("Cairo", self.log, f"seed {seed}")
            self.assertEqual(picture.getcolors(), [(121 * 90, RED)], f"seed {seed}")

    def test_many_partial_redraws_equal_one_full_redraw(self):
        for seed in range(20):
            calls = list(random_calls(seed, 0.05))
            stepwise = self.picture_of(program(f"{call} delay(20);" for call in calls), size=(240, 180))
            at_once = self.picture_of(program(calls), size=(240, 180))
            # Cairo rounds a slanted edge a little differently where a region cuts it.
            worst = max(most for _, most in ImageChops.difference(stepwise, at_once).getextrema())
            self.assertLessEqual(worst, 17, f"seed {seed}")


class LimitTest(DrawingTest):
    def test_a_stale_handle_is_not_reused_and_warns_once(self):
        self.draw("""lvglInit(); int old = lvglBar(0); lvglDelete(old); int fresh = lvglBar(0);
                     for (int i = 0; i < 9; i++) lvglSetValue(old, 50, 0);
                     print(old == fresh); print(lvglGetValue(fresh));""")
        self.assertEqual(self.printed, ["0", "0"])
        self.assertEqual(self.log.count("there is no object 1"), 1)

    def test_wrong_handles_give_0(self):
        self.draw("""lvglInit(); print(lvglGetValue(lvglLabel(0))); print(lvglLabel(-5)); print(lvglDelete(0));
                     print(lvglClean(2147483647)); print(lvglChartSeries(0, 0)); print(lvglIsChecked(0));""")
        self.assertEqual(self.printed, ["0"] * 6)
        self.assert_logged("object 1 is a label; this call takes a slider or a bar or an arc", "cannot be deleted")

    def test_counts_and_nesting_are_bounded(self):
        self.draw("""lvglInit(); int count = 0; while (lvglLabel(0)) count++; print(count); lvglClean(0);
                     int h = lvglObj(0); count = 0;
                     while (h) { lvglRotate(h, 10); lvglAlign(h, 9, 0, 0); h = lvglObj(h); count++; } print(count);
                     h = lvglChart(0); count = 0; while (lvglChartSeries(h, 0)) count++; print(count);""")
        self.assertEqual(self.printed, ["1024", "32", "16"])
        self.assert_logged("1024 objects", "at most 32 deep", "at most 16 series")

    def test_a_frame_that_would_take_minutes_is_given_up(self):
        picture = self.draw("""lvglInit(); int xs[1024]; int ys[1024];
            for (int i = 0; i < 1024; i++) { xs[i] = i * 7919 % 800; ys[i] = i * i * 31 % 480; }
            for (int i = 0; i < 1024; i++) {
                int h = lvglLine(0); lvglLinePoly(h, xs, ys, 1024); lvglLineStyle(h, 0, 255);
            }
            delay(50); lvglClean(0); lvglSetBgColor(0, 0xFF0000);""", size=(800, 480))
        self.assert_logged("a frame of widgets is incomplete: it took more than 2 s")
        self.assertEqual(picture.getcolors(), [(800 * 480, RED)])

    def test_pictures_are_bounded(self):
        Image.new("RGB", (2048, 2048)).save(self.write("mote-data/fs/large.png", b""))
        self.draw('lvglInit(); for (int i = 0; i < 4; i++) lvglImageSrc(lvglImage(0), "A:/large.png");\n'
                  'lvglImageSrc(1, "A:/large.png");\nlvglImageSrc(lvglImage(0), "A:/large.png");')
        self.assertRegex(self.log, r"^[^\n]*program.tc:4[^\n]*pictures would be too large[^\n]*\n$")
