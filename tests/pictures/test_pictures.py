import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

import pess
from pess.geometry.margins import certified
from pess.pictures import scene, still
from pess.search.starts import lattices

BROWSER = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
MARKUP = "<script>window.injected = 1</script> $x^2$ & co"


def test_the_nearer_sphere_hides_the_farther():
    toward_viewer = still._projected(np.eye(3))[:, 2]

    def middle_color(distance):
        pess.show(pess.Packing(np.array([0 * toward_viewer, distance * toward_viewer]), 4), "p.png")
        image = imread("p.png")
        return image[image.shape[0] // 2, image.shape[1] // 2]

    # The outer shell is blue, and the inner one orange.
    in_front, behind = middle_color(3), middle_color(-3)
    assert in_front[2] > in_front[0]
    assert behind[0] > behind[2]


def test_a_cutaway_takes_spheres_out_and_a_title_stays_text():
    pess.show(100, "whole.svg", title=MARKUP)
    pess.show(100, "cut.svg", title=MARKUP, cutaway=True)
    whole, cut = (list(ElementTree.parse(name).iter()) for name in ("whole.svg", "cut.svg"))
    assert len(cut) < 0.85 * len(whole)
    assert not any("script" in element.tag for element in whole)


@pytest.mark.parametrize("container", [pess.Box(9, 7, 4), pess.Cylinder(6, 9)], ids=str)
def test_the_container_is_drawn_around_the_spheres(container):
    pess.show(pess.Packing([[0, 0, 0]], container=container), "p.png")
    image = imread("p.png")[..., :3]
    rows, columns = np.nonzero(image.max(axis=2) < 0.99)
    assert np.ptp(rows) > 0.9 * image.shape[0] and np.ptp(columns) > 0.6 * image.shape[1]
    assert np.abs(scene.edges(pess.Packing([[0, 0, 0]], container=container))[0]).max(axis=(0, 1))[
        [0, 2]
    ] == pytest.approx([container.size[0] / 2, container.size[-1] / 2])


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_title_with_control_characters_and_undecodable_bytes():
    title = os.fsdecode(b"caf\xe9 \x01\x1b[0m -- \xef\xbf\xbf")
    for name in ("p.svg", "p.png", "p.html"):
        pess.show(pess.best(3, container=pess.Circle()), name, title=title)
    assert ElementTree.parse("p.svg").getroot().tag.endswith("svg")
    assert "caf\ufffd   [0m" in Path("p.html").read_text(encoding="utf-8")


def test_a_drawing_of_circles_has_its_measures():
    packing = pess.fit(
        container=pess.Rectangle(1200, 800), sphere_radius=90, gap=2.5, time_limit=0
    ).packing
    pess.show(packing, "p.html", title=MARKUP)
    page = Path("p.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("<!-- 1200 -->", "<!-- 800 -->", "Ø180", "gap ≥ 2.5"))
    assert page.count("<tr><td>") == packing.n and "<script" not in page


def test_a_notebook_shows_packings_and_results(result):
    assert result._repr_png_() == result.packing._repr_png_()
    assert result._repr_png_().startswith(b"\x89PNG")


def test_without_the_extra_the_message_has_the_install_command(monkeypatch):
    for module in ("pictures", "api.show"):
        monkeypatch.setattr(f"pess.{module}.find_spec", lambda name: None)
    with pytest.raises(pess.InputError, match=r'pip install "\.\[plot\]"'):
        pess.show(10, "p.png")
    assert pess.best(10)._repr_png_() is None


@pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="Chromium is not installed")
def test_the_page_works_offline():
    from playwright.sync_api import sync_playwright

    packing = certified(lattices.cut("fcc", 1000))
    pess.show(packing, "p.html", title=MARKUP)
    verdict, errors, requests = pess.verify(packing), [], []
    with sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=BROWSER, args=flags)
        page = browser.new_page(offline=True, viewport={"width": 800, "height": 600})
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("p.html").resolve().as_uri())

        def shown_after(action):
            page.evaluate("document.getElementById('shown').textContent = ''")
            action()
            page.wait_for_selector("#shown:not(:empty)")
            return int(page.inner_text("#shown").split()[0])

        def eye():
            return page.evaluate("view._fullLayout.scene._scene.getCamera().eye")

        page.wait_for_selector("#shown:has-text('1000 of 1000')")
        assert page.inner_text("h1") == MARKUP
        assert page.evaluate("window.injected") is None
        assert f"{verdict.contacts:,}" in page.inner_text("form")

        buttons = page.evaluate(
            "[...document.querySelectorAll('.modebar-btn')].map(button => button.dataset.title)"
        )
        assert any("Zoom" in title for title in buttons)
        assert not [title for title in buttons if re.search("share|cloud|studio", title.lower())]

        peeled = shown_after(lambda: page.fill("#peel", "2"))
        assert 1000 > peeled > shown_after(lambda: page.check("#cutaway")) > 0
        shown_after(lambda: page.check("#contacts"))
        assert "contacts" in page.evaluate("view.data.map(trace => trace.name)")

        before = eye()
        page.mouse.move(400, 350)
        page.mouse.down()
        page.mouse.move(480, 380, steps=2)
        page.mouse.up()
        assert eye() != before
        browser.close()
    assert not errors
    assert all(url.startswith(("file:", "data:", "blob:")) for url in requests)


def test_a_picture_of_spheres_has_its_count_measures_and_key():
    pess.show(116, "p.svg")
    texts = ("116 \u00d7 Ø2", "sphere of diameter 11.80526", "at the wall: 76", "shell 3: 8")
    assert all(text in Path("p.svg").read_text(encoding="utf-8") for text in texts)


def test_layers_and_contacts():
    box = pess.fit(container="box", size=(3, 3, 2), diameter=1, origin="corner", time_limit=0)
    pess.show(box, "p.html", layers=True)
    page = Path("p.html").read_text(encoding="utf-8")
    assert (
        "layer 2: 9 at z = 1.5" in page and "layer 3" not in page and page.count("<tr><td>") == 18
    )
    pess.show(pess.best(8, container="circle"), "p.svg", contacts=True)
    assert all(text in Path("p.svg").read_text("utf-8") for text in ("contacts: 14", "loose: 1"))
    assert box._repr_png_().startswith(b"\x89PNG")


@pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="Chromium is not installed")
def test_the_report_works_offline():
    from playwright.sync_api import sync_playwright

    pess.save(pess.best(12), "p.txt")
    Path("p.txt").write_text("# <img src=x onerror=alert()> & co\n" + Path("p.txt").read_text())
    pess.analyse("p.txt", "r.html")
    with sync_playwright() as playwright:
        browser, requests = playwright.chromium.launch(executable_path=BROWSER), []
        page = browser.new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("r.html").resolve().as_uri())
        drawn = page.evaluate(
            "[...document.images].map(image => [image.id, image.naturalWidth > 0])"
        )
        text = page.inner_text("table")
        browser.close()
    assert drawn == [["packing", True], ["shells", True], ["porosity", True]]
    assert "Ih, of order 120" in text and "<img src=x onerror=alert()> & co" in text
    assert all(url.startswith(("file:", "data:")) for url in requests)
