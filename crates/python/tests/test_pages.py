"""Pages in Chromium, with its own downloads, printing, focus and colour schemes."""

import io
import re
import shutil
from pathlib import Path

import pytest
from commands import command
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

CONFIG = """
methods = ["ap", "projection", "lp-cuts", "exact"]
seeds = "1-30"
[[instances]]
name = "Café's \\"<b>\\""
family = ["clustered", "uniform", "city"]
customers = 8
"""
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    programs = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
    program = next(filter(None, programs), None)
    if program is None:
        pytest.skip("it needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "x.toml").write_text(CONFIG, encoding="utf-8")
    for words in ("experiment x.toml", "report reports/x --paper paper"):
        assert command(*words.split(), cwd=folder).returncode == 0
    return folder


@pytest.fixture
def page(browser, study):
    page = browser.new_page(viewport={"width": 400, "height": 600})
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((study / "reports/x/index.html").as_uri())
    yield page
    page.close()
    assert errors == []


def downloads(page):
    """Presses every button that saves a file, and yields the file's name and content."""
    for button in page.get_by_role("button", name=re.compile("^(CSV|LaTeX|Save as SVG)$")).all():
        with page.expect_download() as download:
            button.click()
        yield download.value.suggested_filename, Path(download.value.path()).read_bytes()
        # Chromium drops downloads that come more than ten to a second.
        page.wait_for_timeout(110)


def printed(page):
    return [" ".join(sheet.extract_text().split()) for sheet in PdfReader(io.BytesIO(page.pdf(format="A4"))).pages]


def test_the_buttons_save_the_files_of_the_paper(page, study):
    written = {path.name: path.read_bytes() for path in study.glob("paper/*/*") if path.suffix != ".pdf"}
    saved = dict(downloads(page))
    assert len(written) > 20
    assert [name for name in written if saved.get(name) != written[name]] == []


def test_the_two_plans_of_a_certificate_save_under_their_own_names(browser, checkout):
    grocer = checkout / "examples/grocer"
    command(
        "certify", grocer / "distances.csv", grocer / "plan.sol", f"--demands={grocer}/demands.csv", "--html=a.html"
    )
    page = browser.new_page()
    page.goto(Path("a.html").absolute().as_uri())
    names = [name for name, _ in downloads(page)]
    assert len(set(names)) == len(names) and {"loads-of-your-routes.csv", "loads-of-better-routes.csv"} <= set(names)


def test_print_has_every_row_and_the_headings_on_every_sheet(page):
    sheets = [sheet for sheet in printed(page) if len(re.findall(r"-s\d+ (clustered|uniform|city)", sheet)) > 3]
    assert len(sheets) > 1
    assert all("Instance" in sheet and "Best cost" in sheet for sheet in sheets)
    assert len(re.findall(r"-s\d+ (clustered|uniform|city)", " ".join(sheets))) >= 87


def test_a_filter_says_what_it_hides_also_in_print(page):
    table = page.locator('[data-name="every-instance"]')
    table.get_by_role("searchbox").fill("nowhere")
    expect(table.get_by_role("status")).to_have_text("Filtered by “nowhere”: none of the 90 rows matches.")
    table.get_by_role("searchbox").fill("city s30")
    assert "1 of 90 rows" in " ".join(printed(page))


def test_names_and_headings_stay_in_view(page):
    table = page.locator('[data-name="every-instance"]')
    table.get_by_role("button", name="Show all").click()
    box = table.locator(".scroll")
    box.evaluate("box => box.scrollTo(9999, 900)")
    assert box.evaluate("box => box.scrollLeft > 100 && box.scrollTop > 100")
    assert table.locator("th").last.bounding_box()["y"] == pytest.approx(box.bounding_box()["y"], abs=1)
    assert table.locator("td").first.bounding_box()["x"] == pytest.approx(box.bounding_box()["x"], abs=1)


def test_focus_and_address_follow_the_instance(page):
    page.locator('[data-name="every-instance"] a').nth(2).press("Enter")
    expect(page.locator("#close-up")).to_be_focused()
    page.get_by_label("Instance", exact=True).select_option(index=40)
    assert page.url.endswith("#instance-40")
    page.reload()
    assert page.get_by_label("Instance", exact=True).evaluate("picker => picker.selectedIndex") == 40
    labels = page.locator("#close-up-view figure").last.locator("text.place").all_text_contents()
    assert labels == ["depot", *map(str, range(1, 9))]


def test_a_count_of_wins_leads_to_its_instances(page):
    row = page.locator("#duels tbody tr").first
    wins = row.get_by_role("link").first
    wins.click()
    expect(page.locator(".duel")).to_be_focused()
    links = page.locator(".duel details").first.get_by_role("link")
    expect(links).to_have_count(int(wins.text_content()))
    name = links.last.text_content()
    links.last.click()
    expect(page.locator("#close-up-view h4")).to_have_text(f"Runs on {name}")


def test_a_bound_off_the_scale_is_marked(page):
    plot = page.locator('#close-up-view figure[aria-label^="Bounds over time"]')
    assert plot.locator(".off-scale").count() > 0
    assert "off the scale, down to" in plot.text_content()


def test_the_dark_theme_reaches_the_plots_but_not_the_paper(page):
    def colours():
        paper = page.locator("body").evaluate("body => getComputedStyle(body).backgroundColor")
        return [paper, page.locator("svg rect").first.evaluate("rect => getComputedStyle(rect).fill")]

    page.emulate_media(color_scheme="dark")
    assert colours() == ["rgb(20, 24, 31)"] * 2
    page.emulate_media(media="print")
    assert colours() == ["rgb(255, 255, 255)"] * 2
