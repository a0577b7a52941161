"""The simulated panel and the camera's stream in Chromium."""
from browsing import BrowserTest
from running import wait_until
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By

PANEL = """int lamp; int level;
void TouchButton(int button, int value) { if (button == 0) lamp = value; else level = value; }
int main() {
    dspTButton(0, 20, 20, 160, 80, WHITE, BLUE, GREEN, 2, "Lamp");
    dspSlider(1, 40, 140, 401, 40, 10, DARKGREY, WHITE, CYAN);
    return 0;
}"""


class PanelTest(BrowserTest):
    def expect_pixel(self, x, y, colour):
        read = f"return [...document.getElementById('screen').getContext('2d').getImageData({x}, {y}, 1, 1).data]"
        wait_until(lambda: self.script(read) == [*colour, 255], f"{colour} at {x},{y}")

    def pointer_at(self, x, y, actions=None):
        canvas = self.browser.find_element(By.ID, "screen")
        scale = canvas.get_property("clientWidth") / 480
        actions = actions or ActionChains(self.browser, 0)
        return actions.move_to_element_with_offset(canvas, (x - 240) * scale, (y - 160) * scale)

    def test_the_ide_shows_the_panel_and_a_click_is_a_touch(self):
        self.serve_pages(PANEL)
        self.visit("/ide")
        self.press("Display")
        self.browser.switch_to.frame(self.on("iframe[src$='/display']", lambda frame: frame))
        self.expect_pixel(30, 60, (0, 0, 255))
        self.pointer_at(100, 60).click().perform()
        self.expect_value("lamp", 1)
        self.expect_pixel(30, 60, (0, 255, 0))
        self.pointer_at(340, 200, self.pointer_at(60, 160).click_and_hold()).release().perform()
        wait_until(lambda: 74 <= self.value(0, "level") <= 76, "the slider")
        self.ask("DisplayText [x0y300C63488R480:20]")
        self.expect_pixel(479, 319, (255, 0, 0))
        self.browser.switch_to.default_content()
        self.check_layout("display")

    def test_the_main_page_shows_the_cameras_stream(self):
        self.serve_pages("int main() { camControl(0, 8); camControl(15, 1, 0); return 0; }")
        self.browser.execute_cdp_cmd("Page.navigate", {"url": self.url})
        look = """const camera = document.getElementById('camera');
            if (camera?.naturalWidth !== 640) return null;
            const canvas = document.createElement('canvas');
            canvas.getContext('2d').drawImage(camera, 0, 0, 32, 24);
            return [...canvas.getContext('2d').getImageData(0, 0, 32, 24).data];"""
        first = wait_until(lambda: self.script(look), "a frame")
        self.assertEqual([level > 128 for level in first[4 * (32 * 21 + 22):][:3]], [True, False, False])
        wait_until(lambda: self.script(look) != first, "another frame")
        self.check_layout("camera")
