"""The simulated camera, and all that is made of a frame."""
import io

from drawing import BLACK, BLUE, RED, WHITE, DrawingTest, read_picture
from PIL import Image, ImageStat

START = "int pins[16]; int status = cameraInit(pins, PIXFORMAT_JPEG, FRAMESIZE_QVGA, 12, 0, 0, -1);"
SAVE = 'int file = fileOpen("/a.jpg", 1); print(camControl(11, 1, file)); fileClose(file);'
BROWN = (160, 100, 60)


def jpeg(colour, corner=None):
    picture = Image.new("RGB", (320, 240), colour)
    picture.paste(corner or colour, (0, 0, 80, 80))
    picture.save(file := io.BytesIO(), "JPEG", quality=95)
    return file.getvalue()


class CameraTest(DrawingTest):
    def numbers(self, body, *options):
        return [int(line) for line in self.run_main(body, "--virtual-time", *options)]

    def photograph(self, settings="", *options, start=START):
        self.sizes = self.numbers(f"{start} {settings} print(camControl(10, 1, 0)); {SAVE}", *options)
        return read_picture(self.data / "fs/a.jpg")

    def assert_near(self, colour, wanted):
        self.assertLess(max(abs(one - other) for one, other in zip(colour, wanted)), 12, colour)

    def test_a_picture_is_taken_and_saved_whole(self):
        picture = self.photograph()
        self.assertEqual(self.sizes, [(self.data / "fs/a.jpg").stat().st_size] * 2)
        for x, colour in (20, WHITE), (220, RED), (260, BLUE), (300, BLACK):
            self.assert_near(picture.getpixel((x, 220)), colour)

    def test_each_frame_size_is_delivered(self):
        for name, size in {"96X96": (96, 96), "QQVGA": (160, 120), "QCIF": (176, 144), "HQVGA": (240, 176),
                           "240X240": (240, 240), "QVGA": (320, 240), "CIF": (400, 296), "HVGA": (480, 320),
                           "VGA": (640, 480), "SVGA": (800, 600), "XGA": (1024, 768), "HD": (1280, 720),
                           "SXGA": (1280, 1024), "UXGA": (1600, 1200)}.items():
            picture = self.photograph(f"camControl(9, 5, FRAMESIZE_{name}); print(camControl(3, 0, 0)); "
                                      "print(camControl(4, 0, 0));")
            self.assertEqual((picture.size, tuple(self.sizes[:2])), (size, size))

    def test_every_format_gives_a_jpeg_and_one_is_grey(self):
        for name in "RGB565", "YUV422", "YUV420", "RGB888", "GRAYSCALE":
            picture = self.photograph(start=START.replace("PIXFORMAT_JPEG", f"PIXFORMAT_{name}"))
            self.assert_near(picture.getpixel((220, 220)), (76, 76, 76) if name == "GRAYSCALE" else RED)

    def test_the_sensors_settings_change_the_picture(self):
        scene = f"--set=camera.pictures={self.write('scene.jpg', jpeg(BROWN, WHITE))}"
        for setting, place, colour in [
                ("9, 1, 0", (9, 9), WHITE), ("9, 1, 0", (200, 99), BROWN), ("9, 0, 1", (9, 230), WHITE),
                ("9, 3, 1", (310, 9), WHITE), ("9, 1, 2", (200, 99), (208, 148, 108)), ("9, 4, -2", (9, 9), (204,) * 3),
                ("9, 2, -2", (200, 99), (127, 109, 97)), ("2, 1, 1", (200, 99), (95, 155, 195)),
                ("2, 2, 1", (9, 230), WHITE)]:
            with self.subTest(setting):
                self.assert_near(self.photograph(f"camControl({setting});", scene).getpixel(place), colour)
        edge = [self.photograph(f"camControl(9, 7, {level});", scene).getpixel((80, 40))[1] for level in (-2, 0, 2)]
        self.assertEqual(edge, sorted(set(edge), reverse=True))
        self.photograph("camControl(9, 6, 10); print(camControl(10, 2, 0)); camControl(9, 6, 63);")
        self.assertGreater(self.sizes[0], 1.3 * self.sizes[1])

    def test_the_selectors_of_the_older_driver(self):
        self.assertEqual(self.numbers(
            "print(camControl(0, 5)); print(camControl(2, 0, -1)); print(camControl(2, 5, 1)); "
            "print(camControl(2, 5, -9));"
            'int file = fileOpen("/a.jpg", 1); print(camControl(1, 2, 0) == camControl(7, 2, file)); fileClose(file);'
            "camControl(6, 100, 0); delay(500); print(camControl(6, -1, 0) > 0); print(camControl(6, -2, 0) > 0);"),
            [1, 5, 1, 1, 1, 1, 1])
        self.assertEqual(read_picture(self.data / "fs/a.jpg").size, (320, 240))

    def test_slots_are_freed_singly_or_with_the_camera(self):
        sizes = "print(10 * (camControl(14, 1, 0) > 0) + (camControl(14, 4, 0) > 0));"
        self.assertEqual(self.numbers(f"{START} camControl(10, 1, 0); camControl(10, 4, 0); {sizes} "
                                      "camControl(12, 1, 0);"
                                      f"{sizes} camControl(13, 0, 0); {sizes} print(camControl(10, 1, 0));"),
                         [11, 1, 0, -1])

    def test_each_mistake_gives_minus_one_and_its_reason(self):
        for call, reason in [("10, 5, 0", "slots are 1 to 4"), ("11, 2, 0", "no picture"), ("11, 1, 77", "file"),
                             ("9, 8, 0", "0 to 7"), ("9, 5, 14", "0 to 13"), ("17, 4, 0", "0 to 3"),
                             ("19, 0, 0", "registers"),
                             ("20, 0, 0", "registers"), ("21, 0, 0", "0 to 20"), ("1 << 31, 0, 0", "0 to 20")]:
            self.assertEqual(self.numbers(f"{START} camControl(10, 1, 0); print(camControl({call}));"), [-1], call)
            self.assert_logged(reason)

    def test_a_folder_is_shown_in_turn_and_a_broken_file_is_left_out_and_named(self):
        for name, content in ("1.jpg", jpeg(RED)), ("2.jpg", jpeg(RED)[:50]), ("3.JPG", jpeg(BLUE)), ("4.txt", b""):
            self.write(f"frames/{name}", content)
        for before, colour in enumerate([RED, BLUE, RED, BLUE]):
            picture = self.photograph("camControl(10, 1, 0);" * before, "--set=camera.pictures=frames")
            self.assert_near(picture.getpixel((9, 9)), colour)
        self.assertEqual(self.log.count("2.jpg: its JPEG is broken"), 1)
        self.assertEqual(self.numbers(START + "print(camControl(10, 1, 0));", "--set=camera.pictures=frames/2.jpg"),
                         [-1])

    def test_a_capture_in_a_callback_holds_up_no_other_task(self):
        printed = self.run_program(f"""int turns;
            void EverySecond() {{ int before = turns; print(camControl(10, 1, 0) > 0); print(turns - before > 30); }}
            void TaskLoop() {{ while (1) {{ turns++; delay(1); }} }}
            int main() {{ {START} return 0; }}""", "--virtual-time", "--for=1500ms")
        self.assertEqual(printed, ["1", "1"])

    def test_motion_follows_the_scene(self):
        self.write("dark.jpg", jpeg((50, 50, 50)))
        self.passes(f"""int moved; int light; int interval; int size;
            void Every100ms() {{
                moved = camControl(17, 2, 0); light = camControl(17, 1, 0); interval = camControl(17, 3, 0);
            }}
            void EverySecond() {{ size = camControl(10, 1, 0); }}
            int main() {{ {START} camControl(16, 250, 300); camControl(18, 0, 0); return 0; }}""", """
            steps:
              - {camera: still, never: {variable: {moved: 1}}, for: 3s}
              - {at: 3s, camera: moving, expect: {variable: {moved: 1, interval: 250}}, within: 1s}
              - {camera: dark.jpg, expect: {variable: {moved: 0, light: 4900..5100}}, within: 2s}
              - {camera: unplugged, expect: {variable: {size: -1}, log: it has been unplugged}, within: 2s}
              - {camera: moving, expect: {variable: {moved: 1, size: 1000..99999}}, within: 2s}
            """)

    def test_a_picture_goes_to_an_image_and_back_as_often_as_one_likes(self):
        self.numbers(f"""{START} for (int i = 0; i < 9; i++) {{
            camControl(10, 2, 0); int image = dspLoadImageFromCam(2); dspFont(2);
            dspImgTextBurn(image, 0, 0, GREEN, 0, 0, "####");
            if (dspImageToCam(image, 1, 12) != camControl(14, 1, 0)) return 1;
        }} {SAVE}""")
        picture = read_picture(self.data / "fs/a.jpg")
        self.assert_near(picture.getpixel((220, 220)), RED)
        red, green, _ = ImageStat.Stat(picture.crop((0, 0, 68, 24))).mean
        self.assertGreater(green, red + 30)
        self.assertEqual(self.numbers("print(dspLoadImageFromCam(1));"), [-1])
        self.assertEqual(self.numbers(START
                                      + "print(dspLoadImageFromCam(1)); print(dspImageToCam(imgCreate(8, 8), 5, 12));"),
                         [-1, -1])

    def test_a_real_camera_that_is_missing_is_named(self):
        printed = self.run_main(START + "print(status);", "--set=camera.backend=linux", "--set=camera.device=nonesuch")
        self.assertEqual(printed, ["-1"])
        self.assert_logged("cannot use the camera 'nonesuch': libcamera ")
