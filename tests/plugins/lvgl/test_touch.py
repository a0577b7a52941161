"""Touches, events, and programs that share the screen."""
from drawing import BLUE, RED, DrawingTest, box_around, places_of, read_picture
from PIL import ImageChops

FINGER = """
char reply[200]; int h;
void touch(char how[]) { char command[64]; sprintf(command, "SimTouch %s", how); tasmCmd(command, reply); }
void drain() {
    char line[400]; char one[24];
    while (lvglEvent()) { sprintf(one, "%d:%d ", lvglEventObj(), lvglEventCode()); strcat(line, one); }
    printStr(line);
}
int at(int object, int x, int y, int width, int height) {
    lvglSetPos(object, x, y); lvglSetSize(object, width, height); return object;
}
"""
TAP_ME = """
int lbl, btn;
int main() {
  lvglInit();
  lbl = lvglLabel(0);  lvglSetText(lbl, "Tap me");  lvglAlign(lbl, 9, 0, -40);
  btn = lvglButton(0); lvglSetSize(btn, 160, 60);   lvglAlign(btn, 9, 0, 30);
  lvglEventEnable(btn, 10);
  while (1) {
    while (lvglEvent()) {
      if (lvglEventObj() == btn) { lvglSetText(lbl, "Tapped!"); }
    }
    delay(30);
  }
}
"""


class TouchTest(DrawingTest):
    def check(self, body, *lines):
        self.picture_of(f"{FINGER}int main() {{ lvglInit();\n{body}\nreturn 0; }}", size=(200, 120))
        self.assertEqual([line.strip() for line in self.printed], list(lines))
        self.assertEqual(self.log, "")

    def check_button(self, body, *lines):
        self.check("h = at(lvglButton(0), 10, 10, 60, 40); lvglLabel(h); lvglEventEnable(h, 0);" + body, *lines)

    def test_the_example_of_the_reference_answers_a_tap(self):
        def after(source, place):
            self.write("tap.yaml", f"for: 2s\nsteps: [{{at: 1s, touch: '{place}', expect: {{variable: {{btn: 2}}}}}}]")
            return self.picture_of(source, "--scenario=tap.yaml", size=(480, 320))

        missed, tapped = after(TAP_ME, "10,10"), after(TAP_ME, "240,190")
        self.assertIsNotNone(ImageChops.difference(missed, tapped).getbbox())
        self.assertEqual(tapped, after(TAP_ME.replace("Tap me", "Tapped!"), "10,10"))

    def test_a_tap_goes_through_the_caption_to_the_button(self):
        self.check_button('touch("30,25"); delay(200); drain(); touch("100,25"); delay(200); drain();',
                          "1:1 1:11 1:4 1:10", "")

    def test_a_long_press(self):
        self.check_button('touch("down 30,25"); delay(650); touch("up"); delay(900); drain();',
                          "1:1 1:8 1:9 1:9 1:11 1:10")

    def test_a_finger_that_slides_off_does_not_click(self):
        self.check_button('touch("down 30,25"); touch("down 31,25"); touch("down 150,25"); touch("up"); drain();',
                          "1:1 1:2 1:3")

    def test_a_button_may_be_deleted_under_the_finger(self):
        self.check_button('touch("down 30,25"); lvglDelete(h); delay(900); touch("down 31,25"); touch("up"); drain();',
                          "1:1")

    def test_a_pressed_button_is_darker(self):
        self.passes("int main() { lvglInit(); lvglSetBgColor(lvglButton(0), 0xFF0000); delay(9000); }", """
            steps:
              - {at: 1s, touch: "down 15,10", expect: {pixel: {"15,10": D60000}}}
              - {at: 2s, touch: up, expect: {pixel: {"15,10": FF0000}}}
            """)

    def test_the_topmost_object_takes_the_touch_and_filters_add_up(self):
        self.check("""lvglEventEnable(0, 10); lvglEventEnable(at(lvglObj(0), 0, 0, 50, 50), 10);
                      h = at(lvglObj(0), 25, 0, 50, 50); lvglEventEnable(h, 1); lvglEventEnable(h, 11);
                      touch("10,10"); delay(200); touch("30,10"); delay(200); touch("150,10"); delay(200); drain();""",
                   "1:10 2:1 2:11 0:10")

    def test_a_turned_object_is_touched_where_it_shows(self):
        self.check("""h = at(lvglButton(0), 50, 50, 100, 20); lvglRotate(h, 900); lvglEventEnable(h, 10);
                      touch("60,60"); delay(200); drain(); touch("100,20"); delay(200); drain();""", "", "1:10")

    def test_a_slider_follows_the_finger(self):
        self.check("""h = at(lvglSlider(0), 50, 50, 100, 10); lvglSetRange(h, 0, 10); lvglEventEnable(h, 35);
                      touch("down 80,55"); print(lvglGetValue(h)); touch("down 81,55");
                      touch("down 199,0"); touch("up"); print(lvglGetValue(h)); lvglSetValue(h, 1, 0); drain();
                      at(h, 50, 10, 10, 100); touch("55,30"); print(lvglGetValue(h));""", "3", "10", "1:35 1:35", "8")

    def test_an_arc_is_held_by_its_ring_and_does_not_jump_its_gap(self):
        self.check("""h = at(lvglArc(0), 0, 0, 100, 100); lvglSetRange(h, 0, 6);
                      touch("50,40"); delay(200); print(lvglGetValue(h)); touch("down 50,5"); print(lvglGetValue(h));
                      touch("down 95,50"); print(lvglGetValue(h));
                      touch("down 60,95"); touch("down 30,95"); print(lvglGetValue(h));""", "0", "3", "5", "6")

    def test_a_tap_toggles(self):
        for call in "lvglSwitch", "lvglCheckbox":
            self.check(f"""h = {call}(0); lvglEventEnable(h, 35);
                           for (int i = 0; i < 2; i++) {{ touch("40,10"); delay(200); print(lvglIsChecked(h)); }}
                           drain();""", "1", "0", "1:35 1:35")

    def test_a_full_queue_keeps_the_newest_events(self):
        self.check_button("""for (int i = 0; i < 50; i++) { touch("down 30,25"); touch("up"); }
                             touch("down 30,25"); int count = 0; while (lvglEvent()) count++;
                             print(count); print(lvglEventCode());""", "64", "1")


class SharingTest(DrawingTest):
    def setUp(self):
        super().setUp()
        for name, colour, x in [("red", "0xFF0000", 0), ("blue", "0x0000FF", 30)]:
            self.write(f"{name}.tc", f"""int clicks;
                void Every50ms() {{ while (lvglEvent()) clicks++; }}
                int main() {{
                    lvglInit(); int h = lvglObj(0); lvglSetSize(h, 40, 40); lvglSetPos(h, {x}, 0);
                    lvglSetBgColor(h, {colour}); lvglSetStyleInt(h, 56, 0); lvglEventEnable(h, 10); return 0;
                }}""")

    def test_each_program_has_its_own_objects_and_events(self):
        self.passes("", """
            program: [red.tc, blue.tc]
            steps:
              - {at: 1s, touch: "35,20", expect: {pixel: {"10,20": FF0000, "60,20": 0000FF}}}
              - {at: 2s, touch: "10,20"}
              - {at: 3s, touch: "60,20"}
              - {at: 4s, expect: {variable: {"red:clicks": 1, "blue:clicks": 2}}, touch: "down 60,20"}
              - {at: 5s, command: TinyCStop 1}
              - {at: 6s, touch: up, expect: {pixel: {"35,20": FF0000, "60,20": F7F7F7}}}
              - {at: 7s, command: TinyCStop 0}
              - {at: 8s, touch: "10,20", expect: {pixel: {"35,20": FF0000}}}
              - {at: 9s, command: TinyCRun 1}
              - {at: 10s, expect: {pixel: {"10,20": F7F7F7, "60,20": 0000FF}}}
            """)

    def test_the_last_picture_has_the_objects_of_all(self):
        self.passes("", """
            program: [red.tc, blue.tc]
            packs: {display: {png: screen.png}}
            steps: [{at: 1s, expect: {variable: {"red:clicks": 0}}}]
            """)
        picture = read_picture(self.folder / "screen.png")
        self.assertEqual([box_around(places_of(picture, colour))[0] for colour in (RED, BLUE)], [0, 30])
