"""The HTML appendix in a real browser."""

import shutil

import pytest
from lxml import html
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture(params=[1280, 375], ids=["desktop", "phone"])
def page(request, browser, leukemia_build, tmp_path):
    """With what it asked for and what it complained of."""
    alone = shutil.copy(leukemia_build / "appendix.html", tmp_path / "alone.html")
    page = browser.new_page(viewport={"width": request.param, "height": 800})
    page.requested, page.complaints = [], []
    page.on("request", lambda each: page.requested.append(each.url))
    page.on("console", lambda message: page.complaints.append(message.text))
    page.goto(alone.as_uri())
    yield page
    page.close()


def in_view(element):
    box, window = element.bounding_box(), element.page.viewport_size
    return 0 <= box["y"] < window["height"] and 0 <= box["x"] < window["width"]


def test_it_stands_alone_and_fits_the_window(page):
    loaded = "document.fonts.ready.then(all => [...all].filter(f => f.status == 'loaded').length)"
    assert page.evaluate(loaded) >= 3
    assert [url for url in page.requested if not url.startswith("data:")] == [page.url]
    assert page.complaints == []
    assert page.locator("script").count() == 0
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    beyond = "each => each.getBoundingClientRect().right > innerWidth"
    assert not page.locator("figure svg").first.evaluate(beyond)
    broken = "[...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length"
    assert page.evaluate(broken) == 0
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
    assert len(set(ids)) == len(ids)


def test_the_contents_stay_in_view_and_lead_into_a_folded_table(page):
    page.locator("main h2").last.scroll_into_view_if_needed()
    if page.viewport_size["width"] < 1000:
        assert in_view(page.locator(".to-contents"))
        page.click(".to-contents")
    assert in_view(page.locator("nav h2"))

    folded = page.locator("main details").nth(2)
    assert not folded.locator("table").is_visible()
    page.click("nav summary:has-text('Tables')")
    page.click(f"nav a[href='#{folded.locator('.scroll').get_attribute('id')}']")
    folded.locator("table").wait_for()
    assert in_view(folded.locator("summary")) and in_view(folded.locator("thead"))


def test_by_keyboard(page):
    focused = page.locator(":focus")
    page.keyboard.press("Tab")
    assert focused.inner_text() == "Skip to the text" and in_view(focused)
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert focused.evaluate("each => Boolean(each.closest('main'))")

    first, second = page.locator("main details").first, page.locator("main details").nth(1)
    first.locator("summary").focus()
    page.keyboard.press("Tab")
    assert focused.inner_text() == second.locator("summary").inner_text()
    assert focused.evaluate("each => getComputedStyle(each).outlineStyle") == "solid"
    page.keyboard.press("Enter")
    assert second.locator("table").is_visible() and not first.locator("table").is_visible()
    if page.viewport_size["width"] < 1000:
        page.keyboard.press("Tab")
        page.keyboard.press("ArrowRight")
        expect(second.locator(".scroll")).not_to_have_js_property("scrollLeft", 0)


def test_folded_tables_are_printed_open_and_the_screens_aids_are_not(page):
    page.emulate_media(media="print")
    assert page.locator("main details table").first.evaluate("each => each.checkVisibility()")
    assert page.locator("nav .captions a").first.evaluate("each => each.checkVisibility()")
    assert not page.locator(".to-contents").is_visible() and not page.locator(".skip").is_visible()


def test_each_figure_says_in_words_what_it_shows(leukemia_build):
    figures = html.parse(leukemia_build / "appendix.html").xpath("//figure")
    assert len(figures) > 5
    for figure in figures:
        (words,) = figure.xpath("*[@role='img']/@aria-label")
        assert len(words) > 30 and words not in figure.find("p").text_content()
