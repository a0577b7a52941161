"""What the widgets look like, and where they lie."""
import struct

from drawing import BLACK, BLUE, GREEN, RED, WHITE, DrawingTest, box_around, places_of
from PIL import Image, ImageChops

PRIMARY = (33, 150, 247)
PARTS = """
int paint(int h, int colour) {
    lvglSetBgColor(h, colour); lvglSetStyleInt(h, 120, 0); lvglSetStyleInt(h, 56, 0); return h;
}
int block(int parent, int width, int height, int colour) {
    int h = paint(lvglObj(parent), colour); lvglSetSize(h, width, height); return h;
}
int text(int parent, char words[]) { int h = lvglLabel(parent); lvglSetText(h, words); return h; }
int chart() {
    int h = paint(lvglChart(0), 0); lvglSetSize(h, 100, 100);
    for (int side = 24; side < 28; side++) lvglSetStyleInt(h, side, 0);
    return h;
}
"""


def box_of(picture, colour):
    return box_around(places_of(picture, colour))


def ink_of(picture):
    """The box around all that is not black."""
    left, top, right, bottom = picture.getbbox()
    return left, top, right - left, bottom - top


class WidgetTest(DrawingTest):
    def show(self, body, *options, size=(200, 120), warning=None):
        """On a black screen."""
        picture = self.picture_of(f"{PARTS}int main() {{ lvglInit(); lvglSetBgColor(0, 0);\n{body}\nreturn 0; }}",
                                  *options, size=size)
        if warning:
            self.assert_logged(warning)
        else:
            self.assertEqual(self.log, "")
        return picture

    def assert_near(self, actual, expected, most):
        self.assertLessEqual(max(abs(a - b) for a, b in zip(actual, expected)), most, f"{actual} for {expected}")

    def assert_same(self, first, second):
        self.assertIsNone(ImageChops.difference(first, second).getbbox())


class ObjectTest(WidgetTest):
    def test_nothing_is_drawn_before_the_start(self):
        picture = self.draw("print(lvglActive()); print(lvglLabel(0));")
        self.assertEqual((self.printed, picture.getbbox()), (["0", "0"], None))
        self.assert_logged("call lvglInit first")
        picture = self.draw("print(lvglInit()); print(lvglInit()); print(lvglActive());")
        self.assertEqual((self.printed, picture.getcolors()), (["1"] * 3, [(64 * 48, (247, 247, 247))]))

    def test_default_sizes(self):
        for call, size in [("lvglObj", (130, 130)), ("lvglSlider", (260, 13)), ("lvglBar", (260, 13)),
                           ("lvglArc", (130, 130)), ("lvglSwitch", (52, 30)), ("lvglChart", (400, 260)),
                           ("lvglButton", (32, 20))]:
            with self.subTest(call):
                picture = self.show(f"lvglAlign(paint({call}(0), 0xFF0000), 6, 0, 0);", size=(400, 300))
                knob = 11 if call == "lvglSlider" else 0
                self.assertAlmostEqual(box_of(picture, RED)[2], size[0] - knob, delta=knob // 10)
                self.assertEqual(box_of(picture, RED)[3], size[1])

    def test_alignments(self):
        places = [(0, 0), (90, 0), (180, 0), (0, 110), (90, 110), (180, 110), (0, 55), (180, 55), (90, 55)]
        picture = self.show("for (int a = 1; a <= 9; a++) lvglAlign(block(0, 20, 10, a << 19), a, 0, 0);")
        for align, place in enumerate(places, 1):
            self.assertEqual(box_of(picture, (align * 8 + align // 4, 0, 0)), (*place, 20, 10))

    def test_a_child_lies_inside_the_padding_moves_with_its_parent_and_is_cut_off(self):
        picture = self.show("""int outer = block(0, 80, 60, 0x0000FF); lvglSetPos(block(outer, 500, 5, 0xFF0000), 2, 3);
                               lvglAlign(block(outer, 4, 4, 0x00FF00), 6, -1, -2);
                               delay(50); lvglSetPos(outer, 30, 20);""")
        self.assertEqual([box_of(picture, colour) for colour in (BLUE, RED, GREEN)],
                         [(30, 20, 80, 60), (45, 36, 65, 5), (92, 61, 4, 4)])

    def test_sizes_by_percent_and_by_content(self):
        picture = self.show("block(block(0, 0x20000000 + 50, 0x3FFFFFFF, 0x0000FF), 10, 30, 0xFF0000);")
        self.assertEqual(box_of(picture, BLUE), (0, 0, 100, 56))

    def test_radius_border_and_opacity(self):
        picture = self.show("""int h = block(0, 60, 60, 0xFF0000); lvglSetStyleInt(h, 120, 99);
                               lvglSetStyleInt(h, 56, 5); lvglSetStyleInt(h, 57, 0x00FF00);
                               h = block(0, 40, 40, 0); lvglSetPos(h, 100, 0); block(h, 9, 9, 0xFFFFFF);
                               lvglSetStyleInt(h, 112, 128);""")
        self.assertEqual([picture.getpixel(at) for at in [(3, 3), (30, 2), (30, 6)]], [BLACK, GREEN, RED])
        self.assertGreater(len(picture.crop((0, 0, 60, 60)).getcolors()), 20, "edges are anti-aliased")
        self.assert_near(picture.getpixel((115, 15)), (128, 128, 128), 6)
        self.show("lvglSetStyleInt(0, 160, 1);", warning="the style property 160 has no effect")

    def test_an_object_turns_with_its_children(self):
        picture = self.show("""int h = block(0, 80, 40, 0xFF0000); block(h, 6, 4, 0x00FF00); lvglAlign(h, 9, 0, 0);
                               delay(50); lvglRotate(h, 900);""")
        self.assertEqual([box_of(picture, RED), box_of(picture, GREEN)], [(80, 20, 40, 80), (103, 33, 4, 6)])

    def test_deleting_and_cleaning(self):
        picture = self.show("""int a = block(0, 50, 50, 0xFF0000); int child = block(a, 9, 9, 0x00FF00);
                               int b = block(0, 50, 50, 0x0000FF); lvglSetPos(b, 60, 0); block(b, 9, 9, 0x00FF00);
                               delay(50); print(lvglDelete(a)); print(lvglClean(b)); print(lvglDelete(child));""",
                            warning="there is no object 2")
        self.assertEqual(self.printed, ["1", "1", "0"])
        self.assertEqual(sorted(picture.getcolors()), [(2500, BLUE), (21500, BLACK)])

    def test_only_what_has_changed_is_drawn(self):
        picture = self.show("""int a = block(0, 20, 20, 0x0000FF); int b = block(0, 20, 20, 0x0000FF);
                               lvglSetPos(b, 50, 0); delay(50);
                               dspColor(0xF800, 0); dspPixel(5, 5); dspPixel(55, 5); dspPixel(30, 5);
                               lvglSetBgColor(a, 0x00FF00); lvglSetBgColor(b, 0x0000FF); delay(50);""")
        self.assertEqual(places_of(picture, RED), {(55, 5), (30, 5)})


class TextTest(WidgetTest):
    def test_sizes_snap_and_are_inherited(self):
        for size, height in [(1, 11), (10, 11), (15, 16), (22, 22), (96, 30)]:
            picture = self.show(f'paint(text(0, "Hg\\nHg"), 0xFF0000); lvglSetFont(0, {size});')
            self.assertEqual(box_of(picture, RED)[3], 2 * height)

    def test_colour_is_inherited_and_new_text_replaces_the_old(self):
        start = "lvglSetTextColor(0, 0x00FF00); lvglSetFont(0, 28);"
        picture = self.show(start + 'int h = text(0, "Ägypten"); delay(50); lvglSetText(h, "H");')
        self.assert_near(box_of(picture, GREEN), (3, 5, 16, 20), 2)
        self.assert_same(picture, self.show(start + 'text(0, "H");'))

    def test_an_umlaut_is_one_letter(self):
        plain, dotted = (ink_of(self.show(f'lvglSetTextColor(text(0, "{letter}"), 0xFFFFFF);')) for letter in "uü")
        self.assertEqual(plain[2], dotted[2])
        self.assertGreater(dotted[3], plain[3])

    def test_text_wraps_between_words_and_is_aligned(self):
        start = "lvglSetTextColor(0, 0xFFFFFF);"
        wrapped = start + 'int h = text(0, "one two three"); lvglSetStyleInt(h, 1, 70);'
        self.assert_same(self.show(wrapped), self.show(start + 'text(0, "one two\\nthree");'))
        left, _, width, _ = ink_of(self.show(wrapped + "lvglSetStyleInt(h, 101, 3);"))
        self.assertAlmostEqual(left + width, 70, delta=1)

    def test_a_button_grows_around_its_caption(self):
        label = box_of(self.show('paint(text(0, "Go on"), 0xFF0000);'), RED)
        picture = self.show('text(paint(lvglButton(0), 0xFF0000), "Go on");')
        self.assertEqual(box_of(picture, RED), (0, 0, label[2] + 26, 32))
        self.assertTrue(places_of(picture, WHITE))

    def test_the_font_is_a_setting(self):
        body = 'lvglSetTextColor(text(0, "Wide words"), 0xFFFFFF);'
        narrow = self.show(body, "--set=lvgl.font=/usr/share/fonts/truetype/open-sans/OpenSans-CondBold.ttf")
        self.assertLess(ink_of(narrow)[2], ink_of(self.show(body))[2])
        for file, cause in [("none.ttf", "cannot be opened"), ("program.tc", "is no scalable font")]:
            self.run_main("lvglInit();", f"--set=lvgl.font={file}", status=78)
            self.assert_logged(f"{file} {cause}", "fonts-open-sans")


class ValueTest(WidgetTest):
    def test_values_stay_in_their_range(self):
        for call in "lvglSlider", "lvglBar", "lvglArc":
            self.show(f"""int h = {call}(0); print(lvglGetValue(h)); lvglSetValue(h, 500, 1); print(lvglGetValue(h));
                          lvglSetRange(h, -20, 40); print(lvglGetValue(h));
                          lvglSetValue(h, -99, 0); print(lvglGetValue(h));""")
            self.assertEqual(self.printed, ["0", "100", "40", "-20"])

    def test_a_bar_fills_from_the_left_or_from_below(self):
        for size, box in [("100, 10", (0, 0, 25, 10)), ("10, 100", (0, 75, 10, 25))]:
            picture = self.show(f"""int h = paint(lvglBar(0), 0); lvglSetSize(h, {size});
                                    lvglSetRange(h, -10, 30); delay(50); lvglSetValue(h, 0, 1);""")
            self.assertEqual(box_of(picture, PRIMARY), box)

    def test_a_value_glides(self):
        self.passes(PARTS + """int main() { lvglInit(); int h = paint(lvglBar(0), 0xFF0000); lvglSetValue(h, 100, 1);
                                            delay(9000); }""", """
            steps:
              - {at: 50ms, expect: {pixel: {"20,5": 2196F7, "250,5": FF0000}}}
              - {at: 250ms, expect: {pixel: {"259,5": 2196F7}}}
            """)

    def test_a_slider_has_a_knob(self):
        picture = self.show("""int h = paint(lvglSlider(0), 0); lvglSetSize(h, 100, 10); lvglSetPos(h, 20, 50);
                               lvglSetValue(h, 60, 0);""")
        self.assertEqual(ink_of(picture), (20, 45, 70, 20))

    def test_the_parts_of_an_arc(self):
        picture = self.show("""int h = lvglArc(0); lvglSetSize(h, 100, 100); lvglArcBgAngles(h, 180, 0);
                               lvglArcStyle(h, 0, 0x0000FF, 20); lvglArcStyle(h, 1, 0xFF0000, 10);
                               lvglArcStyle(h, 2, 0x00FF00, 8); lvglSetValue(h, 50, 0);""")
        self.assertEqual([picture.getpixel(at) for at in [(5, 45), (15, 45), (95, 45), (50, 5), (50, 95), (50, 50)]],
                         [RED, BLUE, BLUE, GREEN, BLACK, BLACK])

    def test_a_switch_and_a_checkbox(self):
        body = """int s = lvglSwitch(0); int c = lvglCheckbox(0); lvglSetPos(c, 0, 50); lvglSetText(c, "Eco");
                  lvglSetTextColor(c, 0xFFFFFF); lvglSetChecked(s, 1); lvglSetChecked(c, 1); delay(50);
                  lvglSetChecked(s, ON); lvglSetChecked(c, ON); print(lvglIsChecked(s)); print(lvglIsChecked(c));"""
        for on, colours in [(7, [PRIMARY, WHITE, PRIMARY]), (0, [WHITE, (231, 231, 231), WHITE])]:
            picture = self.show(body.replace("ON", str(on)))
            self.assertEqual([picture.getpixel(at) for at in [(12, 15), (40, 15), (5, 54)]], colours)
            self.assertEqual(self.printed, [str(min(on, 1))] * 2)
            self.assertAlmostEqual(picture.crop((0, 50, 200, 70)).getbbox()[2], 52, delta=3)


class ChartTest(WidgetTest):
    def heights(self, calls):
        picture = self.show("""int h = chart(); lvglChartType(h, 2); lvglChartCount(h, 4); lvglChartRange(h, 0, 0, 10);
                               int s = lvglChartSeries(h, 0xFF0000);
                               for (int v = 1; v <= 5; v++) { lvglChartNext(h, s, v); delay(20); }""" + calls)
        red = places_of(picture, RED)
        return [sum((column, y) in red for y in range(120)) for column in (12, 37, 62, 87)]

    def test_bars_scroll_or_are_overwritten(self):
        self.assertEqual(self.heights(""), [20, 30, 40, 50])
        self.assertEqual(self.heights("lvglChartUpdateMode(h, 1);"), [50, 20, 30, 40])
        self.assertEqual(self.heights("lvglChartNext(h, s, 2147483647);"), [30, 40, 50, 0])

    def test_another_count_keeps_the_newest_values(self):
        self.assertEqual(self.heights("lvglChartCount(h, 2); lvglChartCount(h, 4);"), [0, 0, 40, 50])

    def test_lines_join_the_values_of_each_series(self):
        picture = self.show("""int h = chart(); lvglChartCount(h, 2);
                               int a = lvglChartSeries(h, 0xFF0000); int b = lvglChartSeries(h, 0x00FF00);
                               lvglChartNext(h, a, 0); lvglChartNext(h, a, 100);
                               lvglChartNext(h, b, 80); lvglChartNext(h, b, 80); lvglChartNext(h, 99, 0);""",
                            warning="chart 1 has no series 99")
        self.assertEqual([picture.getpixel(at) for at in [(30, 69), (40, 19), (40, 20), (40, 22)]],
                         [RED, GREEN, GREEN, BLACK])


class PictureTest(WidgetTest):
    def setUp(self):
        super().setUp()
        flag = Image.new("RGBA", (40, 20), RED)
        flag.paste((255, 255, 255, 128), (20, 0, 40, 20))
        flag.save(self.write("mote-data/fs/flag.png", b""))
        Image.new("RGB", (16, 8), BLUE).save(self.write("mote-data/fs/sky.jpg", b""))

    def flag(self, calls="", **keywords):
        return self.show('int h = lvglImage(0); lvglImageSrc(h, "A:/flag.png"); lvglSetPos(h, 80, 50); delay(50);'
                         + calls, **keywords)

    def test_a_png_is_blended_and_a_jpeg_replaces_it(self):
        picture = self.flag()
        self.assertEqual(box_of(picture, RED), (80, 50, 20, 20))
        self.assert_near(picture.getpixel((110, 60)), (128, 128, 128), 6)
        picture = self.flag('lvglImageSrc(h, "sky.jpg");')
        self.assertEqual(ink_of(picture), (80, 50, 16, 8))
        self.assert_near(picture.getpixel((85, 55)), BLUE, 8)

    def test_angle_pivot_and_scale(self):
        for calls, box in [("lvglImageAngle(h, 900);", (90, 40, 20, 20)),
                           ("lvglImagePivot(h, 0, 0); lvglImageAngle(h, -1800);", (60, 30, 20, 20)),
                           ("lvglImageScale(h, 512, 128);", (60, 55, 40, 10))]:
            self.assertEqual(box_of(self.flag(calls), RED), box, calls)
        self.assertIsNone(self.flag("lvglImageScale(h, 0, 256);").getbbox())

    def test_a_missing_or_broken_file_changes_nothing(self):
        self.write("mote-data/fs/broken.png", (self.data / "fs/flag.png").read_bytes()[:50])
        for name in "none.png", "broken.png":
            self.assert_same(self.flag(f'lvglImageSrc(h, "A:/{name}");', warning=name), self.flag())

    def binary_file(self, form, stride, pixels, magic=0x19, flags=0, size=(2, 2), warning=None):
        header = struct.pack("<BB5H", magic, form, flags, *size, stride, 0)
        self.write("mote-data/fs/p.bin", header + bytes.fromhex(pixels))
        picture = self.show('lvglImageSrc(lvglImage(0), "A:/p.bin");', warning=warning)
        return list(picture.crop((0, 0, 2, 2)).getdata())

    def test_the_files_of_lvgl(self):
        for form, stride, pixels in [(0x12, 0, "00f8 e007 1f00 0000"), (0x12, 6, "00f8 e007 ffff 1f00 0000 ffff"),
                                     (0x14, 4, "00f8 e007 1f00 ffff ff ff ff 00"),
                                     (0x0F, 6, "0000ff 00ff00 ff0000 000000"),
                                     (0x10, 8, "0000ffff 00ff00ff ff0000ff ffffff00"),
                                     (0x11, 8, "0000ff00 00ff0000 ff000000 00000000")]:
            self.assertEqual(self.binary_file(form, stride, pixels), [RED, GREEN, BLUE, BLACK], form)

    def test_wrong_files_of_lvgl(self):
        for wrong, warning in [({"magic": 4}, "convert it"), ({"flags": 8}, "convert it"), ({"form": 7}, "convert it"),
                               ({"stride": 3}, "convert it"), ({"size": (0, 2)}, "convert it"),
                               ({"form": 0x14}, "ends too early"), ({"size": (65535, 65535)}, "too large")]:
            file = {"form": 0x12, "stride": 0, "pixels": "ff" * 8, **wrong}
            self.assertEqual(self.binary_file(**file, warning=warning), [BLACK] * 4)

    def test_a_canvas_follows_its_image(self):
        start = """int image = imgCreate(31, 10); imgClear(image, 0xF800);
                   int h = lvglCanvas(0); lvglCanvasSetImgSlot(h, image); lvglSetPos(h, 5, 6); delay(50);"""
        self.assertEqual(box_of(self.show(start), RED), (5, 6, 31, 10))
        self.assertEqual(box_of(self.show(start + "imgClear(image, 0x001F);"), BLUE), (5, 6, 31, 10))
        self.assertIsNone(self.show(start + "dspFreeImage(image); delay(50);").getbbox())
        self.show(start + "lvglCanvasSetImgSlot(h, 3);", warning="the image slot 3 is empty")
        self.passes(f"int main() {{ lvglInit(); {start} imgClear(image, 0x07E0); delay(9000); }}",
                    'steps: [{at: 1s, expect: {pixel: {"35,15": 00FF00}}}]')

    def test_lines(self):
        start = "int h = lvglLine(0); lvglLineStyle(h, 0xFF0000, 4); lvglLinePoints(h, 10, 20, 90, 20); delay(50);"
        self.assertEqual(ink_of(self.show(start)), (8, 18, 84, 4))
        picture = self.show(start + "int xs[] = {10, 50, 50}; int ys[] = {60, 60, 99}; lvglLinePoly(h, xs, ys, 99);")
        self.assertEqual([picture.getpixel(at) for at in [(30, 60), (50, 80), (30, 80), (30, 20)]],
                         [RED, RED, BLACK, BLACK])


class ScreenTest(WidgetTest):
    def test_the_handle_0_is_the_screen_that_is_shown(self):
        start = "block(0, 9, 9, 0xFF0000); int other = lvglScreenCreate(); block(other, 5, 5, 0x00FF00); delay(50);"
        self.assertEqual(sorted(self.show(start).getcolors()), [(81, RED), (23919, BLACK)])
        start += "lvglScreenLoad(other); lvglSetBgColor(0, 0x0000FF); delay(50);"
        self.assertEqual(sorted(self.show(start).getcolors()), [(25, GREEN), (23975, BLUE)])
        self.assertEqual(sorted(self.show(start + "lvglDelete(other);").getcolors()), [(81, RED), (23919, BLACK)])

    def test_objects_are_laid_out_anew_when_the_panel_turns(self):
        start = "lvglAlign(block(0, 20, 10, 0xFF0000), 6, 0, 0);"
        turned = self.show(start + 'delay(50); dspText("[a1]"); delay(50);')
        self.assertEqual(turned, self.show('dspText("[a1]");' + start))
        self.assertEqual(len(places_of(turned, RED)), 200)
        self.assertNotEqual(turned, self.show(start))

    def test_transitions(self):
        """Three tenths of the time are half of the way. Each screen has a mark in its top left corner."""
        for number, pixels in [(1, '"5,5": FFFFFF, "100,99": FF0000, "380,99": 0000FF'),
                               (5, '"5,5": FF0000, "380,99": 0000FF'), (6, '"5,5": 0000FF, "380,99": FF0000'),
                               (7, '"5,99": FF0000, "5,300": 0000FF'), (12, '"5,5": 00FF00, "380,99": FF0000'),
                               (9, '"99,99": 7B0084')]:
            with self.subTest(number):
                self.passes(PARTS + f"""int main() {{
                    lvglInit(); lvglSetBgColor(0, 0xFF0000); block(0, 9, 9, 0xFFFFFF);
                    int next = paint(lvglScreenCreate(), 0x0000FF); block(next, 9, 9, 0x00FF00);
                    lvglScreenLoadAnim(next, {number}, 10000); delay(90000); }}""", f"""
                    steps:
                      - {{at: 3s, expect: {{pixel: {{{pixels}}}}}}}
                      - {{at: 11s, expect: {{pixel: {{"5,5": 00FF00, "99,99": 0000FF, "479,319": 0000FF}}}}}}
                    """)
