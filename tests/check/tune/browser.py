"""Uses the page in headless Chromium."""

import sys
import unittest
from pathlib import Path

from case import ToolTest, mira220
from tool import wait_for
from webdriver import CHROMIUM, DRIVER, Browser

MARKUP = "<img src=x onerror=alert(1)>"
BRIGHTNESS = """
    const { width, height } = picture;
    const { data } = picture.getContext('2d').getImageData(width / 2 - 50, height / 2 - 50, 100, 100);
    return data.reduce((sum, value, index) => sum + (index % 4 === 1) * value, 0) / 10000;"""
WATCH_TEXTS = """
    window.texts = new Set();
    const context = picture.getContext('2d'), fillText = context.fillText.bind(context);
    context.fillText = (text, ...at) => { texts.add(text); fillText(text, ...at); };"""


def control(name):
    return f'[id$="::{name}"]'


class Page(ToolTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def open(self, *pipeline, size=(900, 600), until="#light.live"):
        tool = self.start(*pipeline)
        self.browser.resize(*size)
        self.browser.open(tool.url)
        self.addCleanup(self.leave)
        self.browser.find("#waiting[hidden]")
        self.browser.find(until)
        return tool

    def leave(self):
        problems = self.browser.take_console_problems()
        self.browser.open("about:blank")
        self.assertEqual([problem for problem in problems if "willReadFrequently" not in problem], [])

    def wait_for_text(self, selector, text):
        wait_for(lambda: text in self.browser.text(selector), f"'{text}' in {selector}")

    def test_exposure_brightens_the_picture_and_warns_beside_its_control(self):
        browser, exposure = self.browser, control("exposure-time")
        tool = self.open(mira220("", "exposure-time=100"))
        dim = browser.run(BRIGHTNESS)
        browser.drag(f"{exposure} ~ [type=range]", [(0, 0), (130, 0)])
        wait_for(lambda: browser.run(BRIGHTNESS) > dim + 50, "a brighter picture")
        browser.type(exposure, "900000")
        self.wait_for_text(f"{exposure} ~ .message", "is limited to")
        self.wait_for_text("#exposure", "33.")
        browser.command(exposure, "value", text="\ue009a\ue00012")
        tool.wait_for_frames(30)
        self.assertEqual(browser.command(exposure, "property/value", "GET"), "12", "typing is not overwritten")
        self.assertEqual(len(tool.controls()), browser.run("return document.querySelectorAll('.control').length"))

    def test_zoom_shows_raw_counts(self):
        Path("counts.pgm").write_text("P2 128 96 4095 " + "1234 2345 " * (64 * 96))
        self.open(mira220(",replay=counts.pgm"))
        self.browser.run(WATCH_TEXTS)
        self.browser.click("#zoom-pixels")
        self.assertEqual(wait_for(lambda: self.browser.run("return [...texts].sort()"), "counts"), [1234, 2345])

    def test_dragging_sets_the_auto_exposure_region(self):
        tool = self.open(mira220())
        scale = self.browser.run("return Math.min(picture.clientWidth / 128, picture.clientHeight / 96)")
        self.browser.click("#region")
        self.browser.drag("#picture", [(round(x * scale), round(y * scale)) for x, y in ((20, 10), (-30, -20))])
        wait_for(lambda: tool.get("ae-region-y") != "0", "the region")
        for name, expected in (("x", 34), ("y", 28), ("width", 50), ("height", 30)):
            self.assertAlmostEqual(int(tool.get(f"ae-region-{name}")), expected, delta=1)

    def test_markup_is_text(self):
        self.open(mira220("", f'name="{MARKUP}"'))
        self.wait_for_text("#controls summary", MARKUP)
        self.browser.type("#search", "windows")
        self.browser.type(control("windows"), MARKUP)
        self.wait_for_text(f"{control('windows')} ~ .message", MARKUP)
        self.assertEqual(self.browser.run("return document.images.length"), 0)

    def test_a_stopped_stream_shows_until_a_setting_restarts_it(self):
        tool = self.open(mira220(",corrupt=20", "capture-error=abort"), until="#failed:not([hidden])")
        tool.set("capture-error", "keep")
        self.browser.find("#failed[hidden]")

    def test_buttons_on_a_phone(self):
        browser = self.browser
        tool = self.open(mira220(), size=(360, 740))
        self.assertLessEqual(browser.run("return document.documentElement.scrollWidth"), 360)
        browser.drag("#picture", [(-20, 0), (-80, 0)], [(20, 0), (80, 0)], pointer="touch")
        self.wait_for_text("#zoom-fit", "×")
        for button, result in (("save-png", "a[download$=png]"), ("save-dng", "a[download$=dng]"),
                               ("record", "#record[aria-pressed=true]"), ("record", "a[download$=mcap]"),
                               ("calibrate", "#fix-exposure:enabled"), ("fix-exposure", "#take-dark:enabled"),
                               ("take-dark", "a[download^=dark]"), ("copy", "#line-card:not([hidden])")):
            browser.click(f"#{button}")
            browser.find(result)
        self.wait_for_text("#messages .warning", "dark")  # the lens was not covered
        self.assertIn(f"flatfield::dark={tool.get('dark')}", browser.run("return line.value"))


if not (CHROMIUM and DRIVER):
    print("Skipped: this test needs chromium and chromedriver.")
    sys.exit(77)
unittest.main()
