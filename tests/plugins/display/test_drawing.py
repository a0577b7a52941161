"""Shapes, text and DisplayText, by the pixels that they leave."""
import random

from drawing import BLACK, BLUE, GREEN, RED, WHITE, DrawingTest, box_around, places_of


def area(x, y, width, height):
    return {(column, row) for column in range(x, x + width) for row in range(y, y + height)}


class ShapeTest(DrawingTest):
    def lit(self, body, *options, **keywords):
        return places_of(self.draw(body, *options, **keywords), WHITE)

    def test_each_shape_covers_exactly_its_pixels(self):
        for body, places in [
                ("dspPixel(3, 4); dspPixel(-1, 0); dspPixel(64, 0);", {(3, 4)}),
                ("dspPos(2, 3); dspFillRect(5, 4);", area(2, 3, 5, 4)),
                ("dspPos(2, 3); dspRect(5, 4);", area(2, 3, 5, 4) - area(3, 4, 3, 2)),
                ("dspPos(60, -2); dspFillRect(100, 4);", area(60, 0, 4, 2)),
                ("dspPos(1, 1); dspHLine(4); dspVLine(3);", area(1, 1, 4, 1) | area(5, 1, 1, 3)),
                ("dspPos(1, 1); dspLine(4, 4); dspLine(6, 4);", {(1, 1), (2, 2), (3, 3), (4, 4), (5, 4), (6, 4)}),
                ("dspPos(-2000000000, -2000000000); dspLine(2000000000, 2000000000);", {(n, n) for n in range(48)}),
                ("dspPos(0, 0); dspFillTriangle(3, 0, 0, 3);", {(x, y) for x, y in area(0, 0, 4, 4) if x + y <= 3}),
                ("dspPos(0, 0); dspTriangle(3, 0, 0, 3);",
                 {(x, y) for x, y in area(0, 0, 4, 4) if x + y <= 3} - {(1, 1)}),
                ("dspPos(9, 9); dspFillCircle(0); dspPos(20, 20); dspFillCircle(-1);", {(9, 9)}),
                ("dspPos(30, 20); dspFillCircle(2147483647);", area(0, 0, 64, 48))]:
            with self.subTest(body):
                self.assertEqual(self.lit(body), places)

    def test_round_shapes_are_round_and_their_outlines_are_their_edges(self):
        disc = self.lit("dspPos(30, 20); dspFillCircle(15);")
        distance = {place: abs(complex(*place) - (30 + 20j)) for place in area(0, 0, 64, 48)}
        self.assertEqual([place for place, far in distance.items() if (place in disc) != (far < 15.25)], [])
        rounded = self.lit("dspPos(4, 5); dspFillRoundRect(40, 30, 8);")
        self.assertEqual(box_around(rounded), (4, 5, 40, 30))
        self.assertEqual([place in rounded for place in [(5, 6), (7, 8), (42, 33), (12, 5)]],
                         [False, True, False, True])
        for filled, body in (disc, "dspPos(30, 20); dspCircle(15);"), (rounded,
                                                                       "dspPos(4, 5); dspRoundRect(40, 30, 8);"):
            edge = {(x, y) for x, y in filled if not {(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)} <= filled}
            self.assertEqual(self.lit(body), edge)

    def test_the_named_colours(self):
        colours = {"BLACK": 0, "WHITE": 65535, "RED": 63488, "GREEN": 2016, "BLUE": 31, "YELLOW": 65504, "CYAN": 2047,
                   "MAGENTA": 63519, "ORANGE": 64800, "PURPLE": 30735, "GREY": 33808, "DARKGREY": 21130,
                   "LIGHTGREY": 50712, "DARKGREEN": 992, "NAVY": 16, "MAROON": 32768, "OLIVE": 33792}
        self.assertEqual(self.run_main("".join(f"print({name});" for name in colours)), [*map(str, colours.values())])

    def test_clearing_takes_the_background_and_goes_home(self):
        picture = self.draw("dspPos(9, 9); dspColor(RED, BLUE); dspClear(); dspFillRect(1, 1);")
        self.assertEqual(places_of(picture, RED), {(0, 0)})
        self.assertEqual(len(places_of(picture, BLUE)), 64 * 48 - 1)

    def test_a_turned_panel_has_its_sides_exchanged(self):
        picture = self.draw("print(dspWidth()); print(dspHeight());", "--set=display.rotation=90")
        self.assertEqual((self.printed, picture.size), (["48", "64"], (48, 64)))

    def test_a_panel_that_is_off_is_dark_and_keeps_its_picture(self):
        self.assertEqual(self.lit("dspPixel(1, 1); dspOnOff(0);"), set())
        self.assertEqual(self.lit("dspPixel(1, 1); dspOnOff(0); delay(100); dspOnOff(1);"), {(1, 1)})

    def test_without_automatic_frames_only_an_update_shows_anything(self):
        self.assertEqual(self.lit('dspText("[D0]"); dspPixel(1, 1); dspUpdate(); dspPixel(2, 2); delay(99);'), {(1, 1)})

    def test_any_numbers_are_clipped(self):
        """A call that took time for what is off the screen would need minutes. The sanitizers see the rest."""
        calls = ["dspPos(@,@)", "dspPos(@,@)", "dspPixel(@,@)", "dspLine(@,@)", "dspHLine(@)", "dspVLine(@)",
                 "dspRect(@,@)", "dspFillRect(@,@)", "dspCircle(@)", "dspFillCircle(@)", "dspRoundRect(@,@,@)",
                 "dspFillRoundRect(@,@,@)", "dspTriangle(@,@,@,@)", "dspFillTriangle(@,@,@,@)", "dspSize(@)",
                 "dspFont(@)",
                 "dspPad(@)", 'dspDraw("Aä8")', "dspColor(@,@)", "dspDim(@)", "dspTextWidth(@)",
                 "imgBlit(0,0,@,@,@,@,@,@)",
                 "imgInvalidate(0,@,@,@,@)", "imgFlush(0,@,@)", "dspPushImageRect(0,@,@,@,@,@,@)", "imgBeginDraw(0)",
                 "imgEndDraw()", "imgClear(@,@)", 'dspImgText(0,@,@,@,@,@,"ab")', 'dspImgTextBurn(0,@,@,@,@,@,"ab")',
                 'dspTButton(1,@,@,@,@,@,@,@,@,"ab")', "dspSlider(2,@,@,@,@,@,@,@,@)", "dspButtonState(2,@)",
                 'uiLabel(0,@,@,@,@,"ab",@)', "uiProgress(1,@,@,@,@,@,@)", "uiGauge(2,@,@,@,@,@,@)",
                 "uiProgressSet(2,@)",
                 'uiCheckbox(3,@,@,@,@,"ab")', "dspButtonState(3,@)", 'uiButton(4,@,@,@,@,"ab")', "uiIcon(5,@,@,0)"]
        dice = random.Random(1)
        numbers = [-2**31, 1 - 2**31, 2**31 - 1, 2**31 - 2, 2**30, -2**30, 65536, 46341, -1, 0, 1, 2, 17, 40, 63, 64,
                   -20]
        body = "".join(f"{call.replace('@', '%d') % tuple(dice.choices(numbers, k=call.count('@')))};\n"
                       for call in dice.choices(calls, k=4000)).replace("-2147483648", "(1 << 31)")
        picture = self.draw(f"imgCreate(32, 32);\n{body} imgEndDraw(); dspColor(RED, GREEN); dspClear();")
        self.assertEqual(picture.getcolors(), [(64 * 48, GREEN)])


class TextTest(DrawingTest):
    def test_each_font_has_the_firmwares_cell(self):
        for choice, (width, height) in {"dspFont(0)": (6, 8), "dspFont(1)": (7, 12), "dspFont(2)": (17, 24),
                                        "dspFont(3)": (5, 8), "dspFont(4)": (16, 24),
                                        "dspSize(2); dspFont(0)": (12, 16),
                                        "dspSize(3); dspFont(1)": (7, 12), "dspFont(1); dspSize(2)": (14, 24)}.items():
            with self.subTest(choice):
                picture = self.draw(f'{choice}; dspColor(WHITE, BLUE); dspPos(3, 2); dspDraw("180");'
                                    "print(dspTextWidth(3)); print(dspTextHeight());")
                self.assertEqual(self.printed, [str(3 * width), str(height)])
                self.assertEqual(places_of(picture, BLUE) | places_of(picture, WHITE), area(3, 2, 3 * width, height))
                self.assertGreater(len(places_of(picture, WHITE)), height * 3)

    def test_umlauts_and_the_degree_sign_take_one_cell_and_look_like_no_other(self):
        text = "aouAOUsäöüÄÖÜß°?"
        for font, (width, height) in enumerate([(6, 8), (7, 12), (17, 24), (5, 8)]):
            picture = self.draw(f'dspFont({font}); dspDraw("{text}"); dspPos(0, 24); dspText("~b0");', size=(300, 48))
            cells = [picture.crop((at * width, 0, (at + 1) * width, height)) for at in range(len(text) + 1)]
            self.assertEqual(len({cell.tobytes() for cell in cells}), len(text) + 1)
            self.assertIsNone(cells[-1].getbbox())
            self.assertEqual(picture.crop((0, 24, width, 24 + height)), cells[text.index("°")])

    def test_padding_fills_cuts_and_aligns(self):
        for padding, text, same in (4, "ab", "ab  "), (-4, "ab", "  ab"), (2, "abcd", "ab"):
            self.assertEqual(self.draw(f'dspColor(WHITE, RED); dspPad({padding}); dspDraw("{text}");'),
                             self.draw(f'dspColor(WHITE, RED); dspDraw("{same}");'))

    def test_text_in_its_background_colour_has_no_background(self):
        picture = self.draw('dspColor(WHITE, WHITE); dspDraw("i");')
        self.assertEqual(picture, self.draw('dspColor(WHITE, BLACK); dspDraw("i");'))

    def test_each_code_of_display_text_does_what_its_call_does(self):
        for text, calls in {
                "[x5y6]ab": 'dspPos(5, 6); dspDraw("ab");', "[x5][y6] [z]a": 'dspDraw("a");',
                "[l2c3]a": 'dspPos(14, 12); dspDraw("a");', "[B31p-3]a": 'dspColor(WHITE, BLUE); dspDraw("  a");',
                "[Ci2Bi4]a": 'dspColor(RED, BLUE); dspDraw("a");', "[f0s2]a": 'dspFont(0); dspSize(2); dspDraw("a");',
                "[dc19:2016Ci19R3:4]": "dspColor(GREEN, 0); dspFillRect(3, 4);", "[B31D3]a": 'dspDraw("a");',
                "[x2h9v8L30:40]": "dspPos(2, 0); dspHLine(9); dspVLine(8); dspLine(30, 40);",
                "[x20y20k9K3r20:9]": "dspPos(20, 20); dspCircle(9); dspFillCircle(3); dspRect(20, 9);",
                "[u30:20:5y25U30:20:5]": "dspRoundRect(30, 20, 5); dspPos(0, 25); dspFillRoundRect(30, 20, 5);",
                "[b257:2:3:50:30:1:4:3:2:On:]": 'dspTButton(1, 2, 3, 50, 30, WHITE, BLUE, GREEN, 2, "On");',
                "[bs0:2:3:50:20:5:4:1:2b0s9]": "dspSlider(0, 2, 3, 50, 20, 5, BLUE, WHITE, RED); dspButtonState(0, 9);",
                "[tS]": 'dspDraw("09:05:07");', "[T]": 'dspDraw("15.01.26");', "~5b~~": 'dspDraw("[~");'}.items():
            with self.subTest(text):
                picture = self.draw(f'dspText("{text}");', "--at=2026-01-15T09:05:07")
                self.assertEqual(picture, self.draw(calls))
                self.assertIsNotNone(picture.getbbox())

    def test_a_clock_shows_the_time(self):
        lit = places_of(self.draw('dspText("[x24y24w20]");', "--at=2026-01-15T18:00:00"), WHITE)
        self.assertEqual(box_around(lit), (4, 4, 41, 41))
        self.assertEqual({(x, y) for x, y in lit if (x - 24) ** 2 + (y - 24) ** 2 <= 16 ** 2}, area(24, 8, 1, 27))

    def test_a_graph_has_the_means_of_its_values_and_scrolls(self):
        graph = 'dspText("[G0:10:10:5:13:-2:0:10:2]");'
        picture = self.draw(graph + 'dspText("[g0:0g0:0g0:-5g0:7g0:1.5g0:2.5g0:99]");')
        self.assertEqual(places_of(picture, WHITE), area(10, 10, 5, 13) - area(11, 11, 3, 11))
        self.assertEqual(places_of(picture, RED), {(11, 21), (12, 20), (13, 19)})
        self.assertEqual(places_of(self.draw(graph + f'dspText("[{"g0:0" * 4}{"g0:99" * 6}]");'), RED),
                         area(11, 11, 3, 1))
        self.assertEqual(places_of(self.draw(graph + 'dspText("[Gd0:0g0:0g0:0]");'), RED), set())
        for again in "Gd0:1", "G0:10:10:-5:13:-2:0:10:2":
            self.assertEqual(places_of(self.draw(graph + f'dspText("[g0:0g0:0]"); dspText("[z{again}]");'), RED),
                             {(11, 21)})

    def test_time_moves_a_graph_and_its_number_gives_it_ticks(self):
        picture = self.draw(f'dspText("[G{1 + 2 * 16 + 2 * 1024}:0:0:60:23:1:0:20:2g1:20]"); delay(10500);')
        self.assertEqual(places_of(picture, RED), area(1, 1, 10, 1))
        self.assertEqual(places_of(picture, WHITE) & area(1, 1, 58, 21),
                         area(30, 19, 1, 3) | area(1, 11, 3, 1) | area(56, 11, 3, 1))

    def test_wrong_graphs_and_buttons_are_named(self):
        problems = {"g3:1": "no graph 3", "G0:0:0:2:9:1:0:1": "sides have 3 to", "G0:0:0:9:9:1:5:5": "minimum must be",
                    "G0:0:0:9:9:999999:0:1": "at most a year", "G0:0:0:9:9:1:0:inf": "finite",
                    "Gs0:/a:": "neither save", "b768:0:0:9:9": "no button 768"}
        self.assertIsNone(self.draw("\n".join(f'dspText("[{text}]");' for text in problems)).getbbox())
        self.assert_logged(*problems.values())

    def test_a_wrong_code_is_named_and_what_came_before_it_stays(self):
        picture = self.draw('dspText("[R2:2?x9R2:2]");')
        self.assertEqual(places_of(picture, WHITE), area(0, 0, 2, 2))
        self.assert_logged("program.tc:2", "DisplayText has no code '?'")

    def test_the_console_draws_too(self):
        picture = self.draw('char r[99]; tasmCmd("DisplayText [R9:9]", r); tasmCmd("DisplayClear", r);'
                            'tasmCmd("DisplayText [C63488R2:2]", r); dspDim(3); tasmCmd("DisplayDimmer", r); '
                            'printStr(r);')
        self.assertEqual(sorted(picture.getcolors()), [(4, RED), (64 * 48 - 4, BLACK)])
        self.assertEqual(self.printed, ['{"DisplayDimmer":20}'])
