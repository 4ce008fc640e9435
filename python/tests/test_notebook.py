"""A shape's HTML, in Chromium with no graphics driver."""

import os
import re
import shutil
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

import batten as bt

# The width and height of what is drawn, and its mean red and blue.
MEASURE = """
    const canvas = document.querySelector("canvas"), { width, height } = canvas;
    const pixels = canvas.getContext("2d").getImageData(0, 0, width, height).data;
    const xs = new Set(), ys = new Set();
    let red = 0, blue = 0, count = 0;
    for (let at = 0; at < width * height; at++) {
        if (!pixels[4 * at + 3]) continue;
        xs.add(at % width), ys.add(Math.floor(at / width));
        red += pixels[4 * at], blue += pixels[4 * at + 2], count++;
    }
    return [xs.size, ys.size, red / count, blue / count];
"""


@pytest.fixture(scope="module")
def browser():
    programs = [shutil.which(name) for name in ("chromium", "chromedriver")]
    assert all(programs), "chromium and its driver are not installed"
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    flags = "headless disable-gpu disable-background-networking disable-component-update"
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        yield driver


def show(browser, shape):
    html = shape._repr_html_()
    assert not re.search(r"https?:", html)
    Path("page.html").write_text(html, "utf-8")
    browser.get(Path("page.html").resolve().as_uri())
    browser.switch_to.frame(0)
    return browser.execute_script(MEASURE)


def test_a_red_rod_turns_end_on_when_it_is_dragged(browser):
    width, height, red, blue = show(browser, bt.part("rod", bt.cylinder(1, 10), colour="#ff0000"))
    assert height > 4 * width > 200 and red > 100 and blue == 0
    canvas = browser.find_element("tag name", "canvas")
    webdriver.ActionChains(browser).drag_and_drop_by_offset(canvas, 0, 150).perform()
    WebDriverWait(browser, 30).until(lambda _: abs(browser.execute_script(MEASURE)[1] - width) < 3)


def test_curves_and_large_meshes_are_drawn(browser):
    assert min(show(browser, bt.helix(1, 1, 2))[:2]) > 100
    ball = bt.cages.cuboid([1, 1, 1]).subdivide(scheme="catmull-clark", levels=8)
    assert min(show(browser, ball)[:2]) > 350
    assert len(ball._repr_html_()) < 5e6


def test_an_empty_shape_shows_as_text():
    assert (bt.sphere(1) - bt.sphere(2))._repr_html_() is None
