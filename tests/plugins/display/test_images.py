"""Pictures from files, image slots and canvases."""
import io
import struct
import zlib

from drawing import BLACK, BLUE, GREEN, RED, WHITE, DrawingTest, box_around, places_of
from PIL import Image


def halves(kind, mode="RGB", **options):
    """A file of 32 by 16, red at the left and blue at the right."""
    picture = Image.new("RGB", (32, 16), RED)
    picture.paste(BLUE, (16, 0, 32, 16))
    picture.convert(mode).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


class ImageTest(DrawingTest):
    def put(self, name, content):
        self.write(f"mote-data/fs/{name}", content)

    def assert_near(self, colour, wanted):
        self.assertLess(max(abs(one - other) for one, other in zip(colour, wanted)), 20, colour)

    def test_jpeg_and_png_are_drawn_at_the_position_and_halved(self):
        for content in halves("JPEG"), halves("JPEG", progressive=True), halves("PNG"), halves("PNG", "P"):
            self.put("a.pic", content)
            picture = self.draw('dspPos(4, 2); dspPicture("/a.pic", 0); dspText("[y20P/a.pic:]");'
                                'dspPos(40, 2); dspPicture("/a.pic", 1);')
            self.assertEqual(picture.crop((0, 0, 38, 20)).getbbox(), (4, 2, 36, 18))
            self.assertEqual(picture.crop((38, 0, 64, 20)).getbbox(), (2, 2, 18, 10))
            for place, colour in ((8, 8), RED), ((32, 8), BLUE), ((8, 28), RED), ((42, 4), RED), ((54, 4), BLUE):
                self.assert_near(picture.getpixel(place), colour)

    def test_a_translucent_png_shows_what_is_under_it(self):
        Image.new("RGBA", (4, 4), (255, 0, 0, 128)).save(file := io.BytesIO(), "PNG")
        self.put("a.png", file.getvalue())
        self.assert_near(self.draw('dspColor(0, BLUE); dspClear(); dspPicture("/a.png", 0);').getpixel((1, 1)),
                         (128, 0, 128))

    def test_a_broken_or_huge_picture_gives_minus_one_and_a_line_in_the_log(self):
        jpeg, png = halves("JPEG"), halves("PNG")
        frame = jpeg.index(b"\xff\xc0") + 5
        header = b"IHDR" + struct.pack(">II", 60000, 60000) + png[24:29]
        files = {"empty": b"", "text": b"no picture", "cut.jpg": jpeg[:100], "cut.png": png[:-30],
                 "huge.jpg": jpeg[:frame] + b"\xf0\0\xf0\0" + jpeg[frame + 4:],
                 "huge.png": png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]}
        for name, content in files.items():
            self.put(name, content)
        self.write("outside.png", png)
        for name in *files, "missing", "../../outside.png":
            with self.subTest(name):
                picture = self.draw(f'print(dspLoadImage("/{name}"));\ndspPicture("/{name}", 0);')
                self.assertEqual((self.printed, picture.getbbox()), (["-1"], None))
                self.assert_logged("program.tc:2", name)

    def test_slots_run_out_and_can_be_freed(self):
        self.put("a.png", halves("PNG"))
        self.draw('for (int i = 0; i < 5; i++) print(dspLoadImage("/a.png"));'
                  "dspFreeImage(2); print(dspImageWidth(2)); print(imgCreate(7, 9));"
                  "print(dspImageWidth(2)); print(dspImageHeight(2)); print(dspImageHeight(3));"
                  "dspFreeImage(0); print(imgCreate(0, 1)); print(imgCreate(1, 100000));")
        self.assertEqual(" ".join(self.printed), "0 1 2 3 -1 0 2 7 9 16 -1 -1")
        self.assert_logged("all 4 image slots are in use")

    def test_stale_slots_are_harmless(self):
        picture = self.draw("int s = imgCreate(8, 8); imgClear(s, RED); imgBeginDraw(s); dspFreeImage(s); "
                            "dspPixel(1, 1);"
                            "dspFreeImage(s); imgClear(s, RED); imgFlush(s, 0, 0); imgBlit(s, -1, 0, 0, 0, 0, 8, 8);"
                            "dspPushImageRect(s, 0, 0, 0, 0, 8, 8); imgBeginDraw(99); uiIcon(0, 0, 0, s);")
        self.assertEqual(sorted(picture.getcolors()), [(1, WHITE), (64 * 48 - 1, BLACK)])
        self.assert_logged("there is no image in slot 0")

    def test_a_canvas_takes_the_drawing_until_it_is_pushed(self):
        canvas = "int s = imgCreate(10, 8); imgBeginDraw(s); print(dspWidth()); dspFillRect(99, 3); imgEndDraw();"
        self.assertIsNone(self.draw(canvas).getbbox())
        self.assertEqual(self.printed, ["10"])
        self.assertEqual(self.draw(canvas + "dspPushImageRect(s, 2, 1, 20, 30, 99, 99);").getbbox(), (20, 30, 28, 32))

    def test_a_flush_sends_only_what_has_changed(self):
        start = "int s = imgCreate(20, 20); imgClear(s, BLUE); imgFlush(s, 5, 5); dspClear();"
        for change, box in [("", None), ("imgInvalidate(s, 18, 1, 9, 2);", (23, 6, 25, 8)),
                            ("imgBeginDraw(s); dspPixel(1, 1); dspPixel(4, 3); imgEndDraw();", (6, 6, 10, 9)),
                            ("imgBlit(s, s, 0, 0, 10, 10, 2, 2);", (15, 15, 17, 17))]:
            self.assertEqual(self.draw(f"{start} {change} imgFlush(s, 5, 5);").getbbox(), box, change)

    def test_a_blit_within_one_canvas_may_overlap(self):
        for x, y in (1, 0), (-1, 0), (0, 1), (0, -1), (2, 2):
            picture = self.draw('int s = imgCreate(64, 48); imgBeginDraw(s); dspPos(9, 9); dspDraw("Rg"); imgEndDraw();'
                                f"imgBlit(s, s, 0, 0, {x}, {y}, 64, 48); imgFlush(s, 0, 0);")
            self.assertEqual(picture, self.draw(f'dspPos({9 + x}, {9 + y}); dspDraw("Rg");'))

    def test_text_over_an_image_restores_its_field_and_leaves_the_image(self):
        start = "int s = imgCreate(64, 48); imgClear(s, GREEN);"
        for alignment, column in (0, 3), (1, 31), (2, 17):
            picture = self.draw(start + f'dspImgText(s, 3, 4, RED, 5, 0, "WWWWW"); '
                                f'dspImgText(s, 3, 4, WHITE, 5, {alignment}, "H");')
            self.assertEqual(box_around(places_of(picture, GREEN)), (3, 4, 35, 12))
            self.assertEqual(places_of(picture, RED), set())
            self.assertEqual(places_of(picture, WHITE),
                             places_of(self.draw(f'dspPos({column}, 4); dspDraw("H");'), WHITE))

    def test_burnt_text_is_in_the_image_alone(self):
        burn = 'int s = imgCreate(64, 48); dspImgTextBurn(s, 3, 4, WHITE, 0, 0, "Hi");'
        self.assertIsNone(self.draw(burn).getbbox())
        self.assertEqual(self.draw(burn + "imgFlush(s, 0, 0);"), self.draw('dspPos(3, 4); dspDraw("Hi");'))
