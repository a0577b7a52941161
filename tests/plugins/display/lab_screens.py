"""The display, lvgl and camera packs on the kernel's drivers: vkms, evdev and vimc."""
import ctypes
import fcntl
import json
import mmap
import os
import struct

from drawing import read_picture
from running import wait_until
from serving import DaemonTest

LAB = "display,input,camera"
EV_KEY, EV_ABS, BTN_TOUCH, ABS_X, ABS_Y = 1, 3, 0x14A, 0, 1
CORNERS = """int width; int height;
int main() {
    width = dspWidth(); height = dspHeight();
    dspColor(RED, BLUE); dspClear(); dspFillRect(20, 10);
    dspColor(GREEN, BLUE); dspPixel(width - 1, height - 1);
    return 0;
}"""


def scanned_out(x, y):
    """The pixel in the buffer that the controller shows, or None if that is off."""
    with open("/dev/dri/card0", "r+b") as card:
        def call(number, layout, *values):
            data = bytearray(struct.pack(layout, *values))
            fcntl.ioctl(card, 0xC0006400 | len(data) << 16 | number, data)
            return struct.unpack(layout, data)

        controller = ctypes.c_uint32()
        call(0xA0, "4Q8I", 0, ctypes.addressof(controller), 0, 0, 0, 1, *[0] * 6)  # GETRESOURCES
        buffer = call(0xA1, "QIII84x", 0, 0, controller.value, 0)[3]  # GETCRTC
        if buffer == 0:
            return None
        _, _, height, pitch, _, _, handle = call(0xAD, "7I", buffer, *[0] * 6)  # GETFB
        with mmap.mmap(card.fileno(), height * pitch, offset=call(0xB3, "IIQ", handle, 0, 0)[2]) as pixels:  # MAP_DUMB
            return struct.unpack_from("I", pixels, y * pitch + x * 4)[0] & 0xFFFFFF


def touch(x, y):
    def event(kind, code, value):
        return struct.pack("llHHi", 0, 0, kind, code, value)

    with open("/dev/input/touch", "wb", buffering=0) as device:
        device.write(event(EV_ABS, ABS_X, x) + event(EV_ABS, ABS_Y, y) + event(EV_KEY, BTN_TOUCH, 1) + event(0, 0, 0))
        device.write(event(EV_KEY, BTN_TOUCH, 0) + event(0, 0, 0))


class LabTest(DaemonTest):
    def serve_program(self, source, **packs):
        self.write("p.tc", source)
        packs = {name: {"backend": "linux", **settings} for name, settings in packs.items()}
        self.serve(json.dumps({"extends": "full", "packs": packs, "slots": [{"program": "p.tc", "autoexec": True}]}))


class ScreenTest(LabTest):
    def expect_pixels(self, pixels):
        wait_until(lambda: {place: scanned_out(*place) for place in pixels} == pixels, pixels)

    def test_drm_in_a_chosen_mode_with_a_backlight_and_a_second_user(self):
        self.write("light/max_brightness", "255\n")
        light = self.write("light/brightness", "")
        self.serve_program(CORNERS, display={"width": 640, "height": 480, "backlight": "light"})
        self.expect_pixels({(19, 9): 0xFF0000, (20, 9): 0x0000FF, (639, 479): 0x00FF00})
        self.ask("DisplayDimmer 20")
        wait_until(lambda: light.read_text() == "51\n", "the backlight")
        self.ask("DisplayText [o]")
        self.expect_pixels({(0, 0): None})
        self.assertEqual(light.read_text(), "0\n")
        self.ask("DisplayText [Ox100y100C65535R2:2]")
        self.expect_pixels({(19, 9): 0xFF0000, (101, 101): 0xFFFFFF, (102, 101): 0x0000FF})
        self.run_main("dspClear();", "--data=other", "--set=display.backend=linux")
        self.assert_logged("cannot use the screen /dev/dri/card0", "another program, such as a desktop, has it")

    def test_a_turned_frame_buffer_gets_only_what_changes(self):
        self.serve_program(CORNERS, display={"device": "/dev/fb0", "rotation": "90"})
        self.assertEqual([self.value(0, "width"), self.value(0, "height")], [768, 1024])
        with open("/dev/fb0", "r+b", buffering=0) as device:
            def pixel(x, y):
                return struct.unpack("I", os.pread(device.fileno(), 4, 4 * (1024 * y + x)))[0] & 0xFFFFFF

            wait_until(lambda: pixel(0, 767) == 0x00FF00, "the last pixel")
            self.assertEqual([pixel(1014, 19), pixel(1013, 19), pixel(1014, 20)], [0xFF0000, 0x0000FF, 0x0000FF])
            os.pwrite(device.fileno(), b"\1\2\3\0", 4 * (1024 * 50 + 500))
            self.ask("DisplayText [x100y0C65535R1:1]")
            wait_until(lambda: pixel(1023, 100) == 0xFFFFFF, "the change")
            self.assertEqual(pixel(500, 50), 0x030201)

    def test_a_touch_is_scaled_and_turned_and_reaches_buttons_and_widgets(self):
        self.serve_program("""int pressed = -1; int clicked; int x; int y;
            void TouchButton(int button, int value) { pressed = button; x = touchGet(1); y = touchGet(2); }
            void Every100ms() { while (lvglEvent()) clicked = lvglEventCode(); }
            int main() {
                lvglInit();
                int button = lvglButton(0);
                lvglSetSize(button, 100, 100); lvglAlign(button, 6, 0, 0); lvglEventEnable(button, 10);
                dspTButton(7, 0, 0, 100, 100, WHITE, BLUE, WHITE, 1, "A");
                return 0;
            }""", display={"width": 640, "height": 480, "rotation": "270", "touch": "/dev/input/touch"})
        self.assertEqual(self.value(0, "pressed"), -1)
        touch(80, 736)
        wait_until(lambda: self.value(0, "pressed") == 7, "TouchButton")
        self.assertEqual([self.value(0, name) for name in ("x", "y", "clicked")], [19, 50, 0])
        touch(950, 50)
        wait_until(lambda: self.value(0, "clicked") == 10, "the click")


class CameraTest(LabTest):
    def test_vimcs_colour_bars_arrive_as_a_jpeg_and_a_second_user_is_told(self):
        self.serve_program("""int width; int saved;
            void EverySecond() {
                if (saved || camControl(10, 1, 0) <= 0) return;
                int file = fileOpen("/bars.jpg", 1);
                camControl(11, 1, file); fileClose(file); saved = 1;
            }
            int main() { camControl(0, FRAMESIZE_VGA); width = camControl(3, 0, 0); return 0; }""", camera={})
        wait_until(lambda: self.value(0, "saved"), "the picture")
        picture = read_picture(self.data / "fs/bars.jpg")
        self.assertEqual(picture.size, (self.value(0, "width"), 480))
        self.assertAlmostEqual(picture.width, 640, delta=16)
        bars = ["".join(name for name, level in zip("RGB", picture.getpixel((picture.width * (2 * bar + 1) // 16, 400)))
                        if level > 100) for bar in range(8)]
        self.assertEqual(bars, ["RGB", "RG", "GB", "G", "RB", "R", "B", ""])
        self.assertEqual(self.run_main("print(camControl(0, 8));", "--data=other", "--set=camera.backend=linux"), ["0"])
        self.assert_logged("cannot use the camera: ", "other program has")

    def test_the_pack_can_go_and_come_back_after_it_has_streamed(self):
        self.serve_program("""int main() { camControl(0, FRAMESIZE_VGA);
            if (camControl(10, 1, 0) > 0) addLog("taken"); return 0; } void EverySecond() {}""", camera={})
        for count in 1, 2:
            self.expect_log("taken", count)
            self.do("TinyCStop 0")
            self.wait_for_states({0: "stopped"})
            self.do("PackUnload camera", "PackLoad camera", "TinyCRun 0")
        self.expect_log("taken", 3)
