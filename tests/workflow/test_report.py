"""The report of the default target, as a file and in a browser."""

import base64
import html
import re
import shutil
from urllib.parse import unquote

import pytest
from tests.workflow.browser import Browser, find_browser

from bestmember.claims.ledger import findings
from bestmember.claims.phrases import name_verdict
from bestmember.claims.references import REFERENCES
from bestmember.pipeline.overview import TEMPLATES
from bestmember.provenance.stamps import read_receipt
from bestmember.report.page import render
from bestmember.storage.files import read_table

pytestmark = pytest.mark.xdist_group("everything")

ROWS = "seen('.ledger tbody tr').map(row => row.id.slice(4))"
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
GAIN = "#row-ignorance_gain_lead2"


@pytest.fixture(scope="module")
def report(everything):
    return everything.results / "report.html"


@pytest.fixture(scope="module")
def claims(report):
    return read_table(report.with_name("claims.csv"))


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if not find_browser():
        pytest.skip("Chromium is not installed")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def page(chromium, report):
    chromium.open(report.as_uri())
    yield chromium
    assert not chromium.errors


def test_it_holds_every_figure_with_a_caption(report):
    text = report.read_text()
    for picture in report.parent.glob("*/figures/*.png"):
        assert picture.with_suffix(".pdf").is_file()
        assert base64.b64encode(picture.read_bytes()).decode() in text, picture
    assert not re.search(r'<figcaption>\s*(<p class="label">.*</p>\s*)?<p class="links">', text)
    assert "Fig. 7, after Roulston and Smith" in text
    assert "Fig. S2, our addition to Fortin and Favre" in text
    assert all(each.title in html.unescape(text) for each in REFERENCES.values())


def test_every_link_leads_somewhere(report, claims):
    text = report.read_text()
    ids = list(map(html.unescape, re.findall(r' id="([^"]*)"', text)))
    links = {unquote(link) for link in re.findall(r'<a [^>]*href="([^"]*)"', text)}
    files = {unquote(link) for link in re.findall(r'<a class="file" href="([^"]*)"', text)}
    assert len(ids) == len(set(ids)) and len(files) > 100
    assert {link[1:] for link in links - files if not link.startswith("https://doi")} <= set(ids)
    assert all((report.parent / link).is_file() for link in files)
    for claim in claims:
        assert not claim["figure"] or f'aria-label="Figure of {claim["id"]}"' in text, claim["id"]


def test_the_article_is_linked_only_if_there_is_one(report):
    settings = read_receipt(report.parent, report.name).stamp.parameters
    assert bool(settings["article"]) == report.with_name("article.pdf").is_file()
    for article in ("article.pdf", None):
        text = render(TEMPLATES, report.parent, **settings | {"sections": [], "article": article})
        assert ('href="article.pdf"' in text) == bool(article)


def test_the_first_screen_and_each_section_open_with_their_answers(page, claims):
    # The quick config adds a caveat that a default run does not have.
    page("one('#caveats')?.remove(); one('#settings')?.remove()")
    for part in (".lede", "#main-figure", "#papers"):
        assert page(f"one('{part}').getBoundingClientRect().bottom") < 800, part
    assert page("every('#papers strong').map(each => each.textContent)") == list(REFERENCES)
    assert re.search(r"bestmember \d+\.\d+", page("one('.edition').textContent"))
    differing = [row["statement"] for row in findings(claims) if row["verdict"] == "differs"]
    assert all(statement in page("one('#differing').innerText") for statement in differing)
    assert "cannot be tested here" in page("one('#unconfirmed').innerText")
    openings = page("every('section:has(figure) > h2 + .answer + .picture').map(each => each.id)")
    assert len(openings) == page("every('section:has(figure)').length")
    assert openings[0] == "lorenz95/figures/fig07_skill_by_lead.png"
    assert "lowest CRPS" in page("one('#league .answer').textContent")


@pytest.mark.parametrize("width", [360, 1200])
def test_a_number_leads_to_its_rule_code_and_inputs(width, page, claims):
    def follow(selector):
        page.follow(selector)
        assert -1 <= page("one(':target').getBoundingClientRect().top") < 800
        assert page(OVERFLOW) == 0
        return page("one(':target').innerText")

    page.resize(width)
    assert page(OVERFLOW) == 0 and not page("seen('.panel').length")
    (gain,) = (claim for claim in claims if claim["id"] == "ignorance_gain_lead2")
    assert gain["rule"] in follow(f"#main-figure a[href='{GAIN}']")
    assert "One rule judges" in follow(f"{GAIN} a[href='#rule']")
    source = follow(f"{GAIN} [aria-label^=Code]")
    assert "def _add_" in source and '"ignorance_gain_lead2"' in source
    assert re.search(r"^(def|class) ", follow(":target p a"), re.MULTILINE)
    follow(f"{GAIN} [aria-label^=Inputs]")
    rules = page("every(':target text').map(each => each.textContent)")
    assert (rules[0], rules[-1]) == ("lorenz95_truth", "lorenz95_claims")
    assert "lorenz95_fit ×2" in rules and "lorenz95_appendix" not in rules
    assert "Fig. 7" in follow(f"{GAIN} [aria-label^=Figure]")


def test_filters_and_a_search_survive_in_the_address(page, claims):
    def choose(name, value):
        field = f"one('[name={name}]')"
        page(
            f"{field}.value = '{value}'; {field}.dispatchEvent(new Event('input', {{bubbles: 1}}))"
        )

    choose("paper", "Fortin and Favre")
    choose("verdict", "agrees")
    wanted = [c for c in claims if (c["paper"], name_verdict(c)) == ("Fortin and Favre", "agrees")]
    assert page(ROWS) == [claim["id"] for claim in wanted]
    page("one('[name=search]').focus()")
    page.send("Input.insertText", text="_UNDER")
    narrowed = [claim["id"] for claim in wanted if "_under" in claim["id"] + claim["finding"]]
    assert page(ROWS) == narrowed and 0 < len(narrowed) < len(wanted)
    page.open(page("location.href"))
    assert page(ROWS) == narrowed and page("one('#shown').textContent") == str(len(narrowed))
    page.follow(f"#main-figure a[href='{GAIN}']")
    assert page(ROWS) == ["ignorance_gain_lead2", *narrowed]
    page.follow(".filters button")
    page("until(() => !location.search)")
    assert set(page(ROWS)) == {claim["id"] for claim in claims}


def test_the_keyboard_keeps_its_place(page):
    link = f"{GAIN} [aria-label^=Code]"
    page.follow(link)
    page(f"history.back(); until(() => document.activeElement === one('{link}'))")
    page.press("Tab")
    assert page("document.activeElement.textContent") == "inputs"

    page.follow(".zoom")
    assert page("one('#enlarged img').width > 1.2 * one('.zoom img').width")
    page.press("Escape")
    assert page("!one('#enlarged').open && document.activeElement === one('.zoom')")

    page.follow("a[href='#term-ignorance']")
    assert "logarithmic score" in page("seen('#meaning')[0].innerText")
    assert page("document.activeElement.matches('.term')")


def test_a_copy_without_its_folder_says_so(page, report, tmp_path):
    assert page("one('#alone').hidden && every('a.file[href]').length") > 100
    shutil.copy(report, tmp_path)
    page.open((tmp_path / report.name).as_uri())
    assert page("!one('#alone').hidden && every('a.file[href]').length") == 0
    assert page("seen('#alone').length") == 1
    drawn = page("every('.zoom img').filter(each => each.naturalWidth).length")
    assert drawn == len(list(report.parent.glob("*/figures/*.png")))


def test_without_scripts_every_row_is_shown(page, report, claims):
    page.open(report.as_uri(), scripts=False)
    assert page(ROWS) == [claim["id"] for claim in claims] and not page("seen('.filters').length")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_text_stands_out_in_both_themes(theme, page):
    def find_luminance(colour):
        levels = [int(level) / 255 for level in re.findall(r"\d+", colour)[:3]]
        linear = [x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in levels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    page.emulate(theme=theme)
    pairs = page("""[...new Set(every('p, small, a, .verdict, .tile, pre, dd').map(each => {
      let box = each;
      while (getComputedStyle(box).backgroundColor == 'rgba(0, 0, 0, 0)') box = box.parentNode;
      return getComputedStyle(each).color + ';' + getComputedStyle(box).backgroundColor;
    }))]""")
    for pair in pairs:
        darker, lighter = sorted(map(find_luminance, pair.split(";")))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair  # WCAG's level AA
    background = find_luminance(page("getComputedStyle(document.body).backgroundColor"))
    assert (background < 0.1) == (theme == "dark")


def test_tables_and_settings_fit_on_a4(page):
    page.resize(round((210 - 2 * 14) / 25.4 * 96))  # the page, less its margins
    page.emulate("print", "dark")
    page("dispatchEvent(new Event('beforeprint'))")
    assert page("seen('#league table').length") == 2 and page(OVERFLOW) == 0
    assert page("seen('.settings p').length") == page("every('.settings').length") > 0
    assert page("getComputedStyle(document.body).backgroundColor") == "rgb(255, 255, 255)"
    page("dispatchEvent(new Event('afterprint'))")
    assert page("every('.settings[open]').length") == 0
