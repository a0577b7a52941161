"""Buttons, sliders and TinyUI, and the words of scenarios."""
from drawing import BLUE, GREEN, RED, WHITE, DrawingTest, box_around, places_of, read_picture


class TouchTest(DrawingTest):
    def touched(self, body, *touches, after=""):
        """What TouchButton gets."""
        calls = "".join(f'tasmCmd("SimTouch {touch}", reply); delay(20);' for touch in touches)
        self.screen = self.picture_of(
            'void TouchButton(int button, int value) { char line[20]; sprintf(line, "%d=%d", button, value);'
            f"printStr(line); }} int main() {{ {body} return 0; }}"
            f"void EverySecond() {{ char reply[99]; {calls} }} void OnExit() {{ {after} }}", "--for=1500ms",
            size=(120, 120))
        return " ".join(self.printed)

    def test_a_toggle_flips_with_each_touch_within_it(self):
        button = 'dspTButton(3, 10, 10, 50, 30, WHITE, BLUE, GREEN, 1, "On");'
        self.assertEqual(self.touched(button, "10,10", "60,20", "9,20", "59,39", "down 30,20", "down 31,20", "up",
                                      after="print(touchButton(3)); print(touchButton(4));"), "3=1 3=0 3=1 1 -1")
        self.assertEqual(self.screen.getpixel((15, 25)), GREEN)
        self.assertEqual(box_around(places_of(self.screen, WHITE)), (10, 10, 50, 30))

    def test_push_buttons_are_on_while_they_are_held(self):
        for button in ('dspPButton(1, 0, 0, 50, 30, WHITE, BLUE, GREEN, 1, "Go");', 'uiButton(1, 0, 0, 50, 30, "Go");',
                       "uiIcon(1, 0, 0, imgCreate(50, 30));"):
            self.assertEqual(self.touched(button, "down 49,29", "down 90,90"), "1=1")
            self.assertEqual(self.touched(button, "down 49,29", "up", "50,29"), "1=1 1=0")

    def test_display_text_makes_buttons_for_programs_and_commands(self):
        for make in 'dspText("{}");', 'char reply[99]; tasmCmd("DisplayText {}", reply);':
            buttons = make.format("[b0:0:0:30:30:1:4:3:1:A:b257:40:0:30:30:1:4:3:1:B:b514:80:0:30:30:1:4:3:1:C:]")
            self.assertEqual(self.touched("tasm_power = 0;" + buttons, "5,5", "45,5", "85,5",
                                          after="print(tasm_power); print(touchButton(1)); print(touchButton(2));"),
                             "0=1 1=1 2=1 2=0 1 1 0")

    def test_an_icon_shows_its_image(self):
        self.touched("int s = imgCreate(20, 10); imgClear(s, RED); uiIcon(0, 5, 6, s); dspFreeImage(s);", "9,9")
        self.assertEqual(box_around(places_of(self.screen, RED)), (5, 6, 20, 10))

    def test_a_slider_follows_the_finger_beyond_its_ends(self):
        self.assertEqual(self.touched("dspSlider(2, 10, 10, 101, 20, 0, BLUE, WHITE, RED);", "down 35,15",
                                      "down 119,90",
                                      "down 0,0", "down 60,0", "up"), "2=25 2=100 2=0 2=50")
        self.assertEqual(box_around(places_of(self.screen, RED)), (12, 12, 48, 16))
        self.assertEqual(self.touched("dspSlider(2, 10, 10, 20, 101, 5, BLUE, WHITE, RED);", "15,30"), "2=80")

    def test_a_program_sets_and_removes_buttons_without_a_callback(self):
        both = 'uiCheckbox(0, 0, 0, 99, 30, "A"); dspSlider(1, 0, 40, 99, 20, 0, 0, 0, 0);'
        self.assertEqual(self.touched(both + "dspButtonState(0, 1); dspButtonState(1, 999); print(touchButton(1));",
                                      "5,5"),
                         "100 0=0")
        self.assertEqual(self.touched(both + "dspButtonDel(1);", "5,5", "50,45"), "0=1")
        self.assertEqual(self.touched(both + "dspButtonDel(-1);", "5,5", "50,45"), "")
        self.assertEqual(self.touched(both + "uiScreen(1);", "5,5", "50,45"), "")

    def test_the_finger_can_be_polled(self):
        poll = "print(touchGet(0)); print(touchGet(1)); print(touchGet(2));"
        self.assertEqual(self.touched("", "down 7,8", after=poll), "1 7 8")
        self.assertEqual(self.touched("", "7,8", after=poll), "0 7 8")

    def test_a_power_button_switches_its_relay_and_follows_it(self):
        self.passes('int main() { dspButton(0, 0, 0, 80, 40, WHITE, BLUE, GREEN, 1, "Lamp"); return 0; }', """
            packs: {device: {relays: [4]}}
            steps:
              - {at: 1s, touch: "5,20", expect: {pin: {4: high}, pixel: {"5,20": 00FF00}}, within: 100ms}
              - {command: Power1 off, expect: {pin: {4: low}, pixel: {"5,20": 0000FF}}, within: 100ms}
            """)


class WidgetTest(DrawingTest):
    THEME = "uiTheme(BLUE, RED, WHITE, GREEN);"

    def test_a_label_is_aligned_and_replaced(self):
        boxes = [box_around(places_of(self.draw(f'{self.THEME} uiLabel(0, 2, 3, 60, 14, "WWWWWW", {side}); '
                                                'uiLabelSet(0, "H");'),
                                      WHITE)) for side in (1, 0, -1)]
        self.assertEqual([x - boxes[0][0] for x, *_ in boxes], [0, 24, 49])
        self.assertLess(boxes[0][2], 8)

    def test_a_bar_is_as_long_as_its_value(self):
        for value, length in (50, 20), (-5, 0), (100, 40), (999, 40):
            picture = self.draw(f"{self.THEME} uiProgress(0, 0, 0, 44, 10, 80, 100); uiProgressSet(0, {value});")
            self.assertEqual(len(places_of(picture, RED)), 6 * length)
            self.assertEqual(box_around(places_of(picture, GREEN)), (0, 0, 44, 10))

    def test_a_gauge_sweeps_from_the_left_over_the_top(self):
        left, top, right = (9, 24), (30, 3), (51, 24)
        for value, colours in (-50, [GREEN] * 3), (-10, [RED, GREEN, GREEN]), (10, [RED, RED, GREEN]), (50, [RED] * 3):
            picture = self.draw(f"{self.THEME} uiGauge(0, 30, 24, 23, 50, -50, 50); "
                                f"uiGauge(0, 30, 24, 23, {value}, -50, 50);")
            self.assertEqual([picture.getpixel(place) for place in (left, top, right)], colours)

    def test_widgets_come_back_with_their_screen_and_their_latest_value(self):
        first = self.THEME + "uiScreen(1); uiProgress(0, 0, 0, 44, 10, 10, 100);"
        away = "uiScreen(2); uiProgressSet(0, 50);"
        self.assertEqual(self.draw(first + away).getcolors(), [(64 * 48, BLUE)])
        self.assertEqual(len(places_of(self.draw(first + away + "uiScreen(1);"), RED)), 120)
        self.assertEqual(self.draw(first + "uiClearScreen();").getcolors(), [(64 * 48, BLUE)])


class WordTest(DrawingTest):
    SQUARE = "int main() { dspColor(RED, BLACK); dspFillRect(%d, 10); return 0; }"

    def test_a_screen_is_compared_with_a_picture_and_the_difference_is_written(self):
        scenario = "steps: [{at: 1s, expect: {screen: s.png}}]"
        self.assertIn("s.actual.png is right, give it that name", self.play(scenario, self.SQUARE % 10, status=1))
        (self.folder / "s.actual.png").rename(self.folder / "s.png")
        self.passes(self.SQUARE % 10, scenario)
        self.assertIn("20 pixels differ", self.play(scenario, self.SQUARE % 12, status=1))
        self.assertEqual(box_around(places_of(read_picture(self.folder / "s.diff.png"), RED)), (10, 0, 2, 10))

    def test_pixels_and_touches_that_are_wrong_fail(self):
        self.check_steps([('{at: 1s, expect: {pixel: {"9,9": FF0000, "10,9": "000000"}}}', None),
                          ('{at: 1s, expect: {pixel: {"10,9": FF0000}}}', "10,9 is 000000"),
                          ('{at: 1s, expect: {pixel: {"999,9": "000000"}}}', "outside the screen"),
                          ('{at: 1s, touch: "480,0", expect: {log: x}}', "outside the screen, which is 480 by 320")],
                         self.SQUARE % 10)

    def test_a_screen_that_is_missing_is_named_and_the_program_runs(self):
        self.assertEqual(self.run_main("dspClear(); print(1);", "--set=display.backend=linux",
                                       "--set=display.device=card9",
                                       "--set=display.touch=event9"), ["1"])
        self.assertRegex(self.log, "cannot use the screen .*card9: No such file")
        self.assertRegex(self.log, "cannot use the touch screen .*event9: No such file")
