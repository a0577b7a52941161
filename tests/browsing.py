"""Drives Chromium. A test fails on any error in its console, and on any request that is not for the daemon.

MOTE_SCREENSHOTS may name a folder, for pictures of the pages at the widths of a desktop and a phone.
"""
import json
import os
import shutil
from pathlib import Path

from running import wait_until
from selenium import webdriver
from selenium.common.exceptions import (ElementClickInterceptedException, ElementNotInteractableException,
                                        NoSuchElementException, StaleElementReferenceException)
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from visiting import WebTest

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--no-proxy-server", "--disable-dev-shm-usage", "--lang=en-US",
         "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
NOT_YET = (ElementClickInterceptedException, ElementNotInteractableException, NoSuchElementException,
           StaleElementReferenceException)
DESKTOP, PHONE = (1360, 800), (390, 800)


class BrowserTest(WebTest):
    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        options.set_capability("unhandledPromptBehavior", "accept")
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self):
        super().setUp()
        self.expected_errors = []
        self.own_hosts = ["http://127.0.0.1:"]
        self.resize(DESKTOP)

    def tearDown(self):
        errors = [entry["message"] for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"]
        self.browser.get("about:blank")
        self.browser.get_log("browser")
        events = [json.loads(entry["message"])["message"] for entry in self.browser.get_log("performance")]
        urls = [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]
        self.assertTrue(urls)
        self.assertEqual([url for url in urls if not url.startswith(("data:", "blob:", *self.own_hosts))], [])
        self.assertEqual([error for error in errors if not any(part in error for part in self.expected_errors)], [])

    def resize(self, size):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                     {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False})

    def visit(self, target):
        self.browser.get(self.url + target)

    def script(self, source, *arguments):
        return self.browser.execute_script(source, *arguments)

    def on(self, selector, action):
        """Gives what the action makes of an element, once that is true. Pages replace their elements all the time."""
        def attempt():
            try:
                return action(self.browser.find_element(By.XPATH if selector[0] == "/" else By.CSS_SELECTOR, selector))
            except NOT_YET:
                return None
        return wait_until(attempt, selector)

    def click(self, selector):
        self.on(selector, lambda element: element.click() or True)

    def press(self, label):
        self.click(f"//*[self::button or self::a][normalize-space()='{label}']")

    def type_into(self, selector, *keys):
        self.on(selector, lambda element: element.send_keys(*keys) or True)

    def see(self, selector, text=""):
        """Waits for an element that shows the text, and gives all of its text."""
        find = ("return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
                ".map(e => e.innerText)")
        try:
            return wait_until(lambda: [shown for shown in self.script(find, selector) if text in shown], text)[0]
        except AssertionError:
            self.fail(f"no '{text}' in {selector}: {self.script(find, selector)}\n{self.browser.get_log('browser')}")

    def expect_value(self, name, value, slot=0):
        wait_until(lambda: self.value(slot, name) == value, f"{name} to be {value}")

    def check_layout(self, name):
        """The page must be no wider than the screen."""
        for size, label in (PHONE, "phone"), (DESKTOP, "desktop"):
            self.resize(size)
            self.browser.execute_async_script("setTimeout(() => requestAnimationFrame(arguments[0]), 200)")
            if folder := os.environ.get("MOTE_SCREENSHOTS"):
                self.browser.save_screenshot(str(Path(folder) / f"{name}-{label}.png"))
            wait_until(lambda: self.script("return document.documentElement.scrollWidth <= innerWidth"),
                       f"{name} to fit a {label}")
