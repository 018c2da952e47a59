"""The report of the default target, as a file and in a browser."""

import base64
import html
import json
import re
import subprocess
from urllib.parse import unquote

import pytest

from bestmember.claims.ledger import findings
from bestmember.report.screenshot import find_browser
from bestmember.storage.files import read_table

pytestmark = pytest.mark.xdist_group("everything")

# The report sits in a frame that may run no script, and that can be as narrow as a phone.
PROBE = """<script>
function probe(frame) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const seen = element => element.checkVisibility();
  const overflow = () => page.documentElement.scrollWidth - page.documentElement.clientWidth;
  const rows = () => all('.ledger tbody tr').filter(seen).map(row => row.id.slice(4));
  const choose = (name, value) => page.querySelector(`[name=${name}][value="${value}"]`).click();
  const follow = link => {
    link.click();
    const target = page.querySelector(':target'), box = target.getBoundingClientRect();
    return seen(target) && box.top >= -1 && box.top < 800 && overflow() == 0 && target;
  };
  const found = {
    overflow: overflow(),
    drawn: [...page.images].filter(picture => picture.naturalWidth > 0).length,
    fetched: frame.contentWindow.performance.getEntriesByType('resource').length,
    summary_bottom: page.querySelector('.conclusions td').getBoundingClientRect().bottom,
    tiles: all('a.tile').length,
    panels_at_first: all('.panel').filter(seen).length,
    rows: rows(),
    unreachable: all('a:not(.tile), summary, input').filter(each => each.tabIndex < 0).length,
  };
  choose('verdict', 'differs');
  found.differing = rows();
  choose('kind', 'finding');
  choose('data', 'changed settings');
  found.narrowed = rows();
  choose('verdict', 'agrees');
  choose('data', 'simulated stand-in');
  const row = follow(page.querySelector('a[href="#row-ignorance_gain_lead2"]'));
  const [figure, lineage] = row.querySelectorAll('a');
  found.figure = follow(figure).id;
  found.rules = [...follow(lineage).querySelectorAll('text')].map(each => each.textContent);
  found.tile = follow(page.querySelector('a.tile')).id;
  document.body.textContent = JSON.stringify(found);
}
</script><iframe src="REPORT" sandbox="allow-same-origin" width="WIDTH" height="800"
  onload="probe(this)"></iframe>"""


def test_it_holds_every_figure_with_a_caption(everything):
    page = (everything.results / "report.html").read_text()
    for picture in everything.results.glob("*/figures/*.png"):
        assert picture.with_suffix(".pdf").is_file()
        assert base64.b64encode(picture.read_bytes()).decode() in page, picture
    assert not re.search(r'<figcaption>\s*<p class="links">', page) and "<script" not in page


def test_every_link_leads_somewhere(everything):
    page = (everything.results / "report.html").read_text()
    ids = list(map(html.unescape, re.findall(r' id="([^"]*)"', page)))
    links = {unquote(link) for link in re.findall(r'<a [^>]*href="([^"]*)"', page)}
    assert len(ids) == len(set(ids)) and len(links) > 100
    assert {link[1:] for link in links if link[0] == "#"} <= set(ids)
    assert all((everything.results / link).is_file() for link in links if link[0] != "#")
    for claim in read_table(everything.results / "claims.csv"):
        assert not claim["figure"] or f'aria-label="Figure of {claim["id"]}"' in page, claim["id"]


@pytest.mark.skipif(not find_browser(), reason="Chromium is not installed")
@pytest.mark.parametrize("width", [360, 1200])
def test_links_and_filters_work_without_scripts(width, everything, tmp_path):
    probe = PROBE.replace("REPORT", (everything.results / "report.html").as_uri())
    (tmp_path / "probe.html").write_text(probe.replace("WIDTH", str(width)))
    flags = ["--allow-file-access-from-files", "--dump-dom", f"--user-data-dir={tmp_path}/profile"]
    line = [*find_browser(), *flags, (tmp_path / "probe.html").as_uri()]
    page = subprocess.run(line, capture_output=True, text=True, timeout=120).stdout
    found = json.loads(re.search(r"<body>(\{.*\})", page)[1])
    claims = read_table(everything.results / "claims.csv")
    differing = [claim for claim in claims if claim["verdict"] == "differs"]
    assert found.pop("summary_bottom") < 800 or width == 360
    assert found.pop("tile").startswith("claim-")
    rules = found.pop("rules")
    assert (rules[0], rules[-1]) == ("lorenz95_truth", "lorenz95_claims")
    assert "lorenz95_fit ×2" in rules and "lorenz95_appendix" not in rules
    assert found == {
        "overflow": 0,
        "drawn": len(list(everything.results.glob("*/figures/*.png"))),
        "fetched": 0,
        "tiles": len(findings(claims)),
        "panels_at_first": 0,
        "unreachable": 0,
        "rows": [claim["id"] for claim in claims],
        "differing": [claim["id"] for claim in differing],
        "narrowed": [
            c["id"] for c in differing if (c["kind"], c["data"]) == ("finding", "changed settings")
        ],
        "figure": "lorenz95/figures/fig07_skill_by_lead.png",
    }
