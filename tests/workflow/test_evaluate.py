import html
import json
import shlex
import sys
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from tests.workflow.browser import Browser, find_browser

import bestmember as bm
from bestmember.archive.layout import valid_time
from bestmember.chain.fit import fit_quietly

NAMES = ("untrained", "<script>$x^$/y", "_under", "Zürich", "=A1")


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
@pytest.mark.slow
def test_a_users_forecasts_get_the_whole_study(weather, command, tmp_path, root):
    archive = weather(days=120, stations=NAMES, noise=2)
    # A bias that wanders, so that the morning's command has recent errors to learn from.
    archive["observed"] += 5 * np.sin(np.arange(120)[:, None] / 7 + np.arange(1, 5) / 7)
    archive["observed"][0, :60] = float("nan")
    bm.save(archive, tmp_path / "mine.nc")
    out = tmp_path / "my study"
    flags = (
        "--split",
        "2020-03-01",
        "--threshold",
        "12",
        "--cost-loss",
        "0.2",
        "--across",
        "location",
        "--to-units",
        "degC",
    )
    own = ("--plugin", root / "examples/shifted.py", "--option", "shrink=0.5")
    said = command("evaluate", tmp_path / "mine.nc", *flags, *own, "-o", out).stdout
    assert "- shifted is number " in said
    assert "plug-in shifted with shrink=0.5" in command("trace", out / "league.csv").stdout
    assert said.startswith("Recommended: ") and "hybrid beats the raw ensemble" in said
    _, *tomorrow = shlex.split(next(line for line in said.splitlines() if " dress " in line))
    assert tomorrow[1:6] == ["today.nc", "--obs", "observations.csv", "--to-units", "degC"]
    new_day = weather(days=121, stations=NAMES, seed=1).isel(init=[-1])
    bm.save(new_day.drop_vars("observed"), tmp_path / "today.nc")
    reported = archive["observed"].isel(init=-1, lead=0, drop=True)
    reported.to_dataframe().assign(time="2020-04-30T00:00").to_csv(tmp_path / "observations.csv")
    assert "falls back" not in command(*tomorrow, cwd=tmp_path).stderr
    issued = pd.read_csv(tmp_path / "dressed.csv")
    assert set(issued["init"]) == {"2020-04-30T00:00:00Z"} and len(issued) == len(NAMES) * 4
    known = archive["observed"].where(valid_time(archive) != new_day["init"].data[0], reported)
    told = bm.with_recent_errors(bm.load(out / "model.nc"), archive.assign(observed=known))
    expected = bm.exceedance(new_day, told, [12]).data.ravel().tolist()
    assert issued["p_above_12"].tolist() == pytest.approx(expected, abs=5e-4, nan_ok=True)

    scores = pd.read_csv(out / "scores.csv").query("system == 'best-member' and score == 'crps'")
    training, test = bm.split(archive, "2020-03-01")
    expected = bm.score(test, fit_quietly(training, across="location"), size="exact")["crps"]
    expected = expected.mean("init")
    assert scores["mean"].tolist() == pytest.approx(expected.data.ravel().tolist(), nan_ok=True)
    assert "'=A1" in set(scores["location"])
    page = (out / "report.html").read_text()
    assert html.escape(NAMES[1]) in page and page.count("<script") == 1
    assert page.index("Recommended: ") < page.index("<table")
    assert f"<p>{html.escape(said.splitlines()[0])}" in page.replace("&#39;", "&#x27;")
    shown = html.unescape(page.partition("<pre>")[2].partition("</pre>")[0])
    assert shlex.split(shown)[1:] == [word.removeprefix(f"{out}/") for word in tomorrow]
    assert page.count("<img") == 8
    if find_browser():
        with closing(Browser(tmp_path / "profile")) as browser:
            browser.open((out / "report.html").as_uri(), width=360)
            assert browser("one('.answer p').getBoundingClientRect().bottom") < 800
            assert browser("document.documentElement.scrollWidth") == 360
            assert browser("one('.picture').id") == "figures/league.png"
            for table in ("overview.csv", "league.csv"):
                assert "bias" in browser(f"document.getElementById('{table}').innerText")
            assert not browser("seen('#alone').length") and not browser.errors
    assert "source mine.nc" in command("trace", out / "figures/fig12_skill.png").stdout
    assert json.loads(command("audit", out, "--json").stdout)["ok"]

    command("bundle", out, "-o", tmp_path / "deposit.zip")
    command("verify", "deposit.zip", "-o", "deposit", cwd=tmp_path)
    assert not list((tmp_path / "deposit").rglob("*.nc"))
    found = json.loads(command("audit", tmp_path / "deposit", "--json").stdout)
    assert found["not_kept"] > 10 and found["answers"]["settings"]["holds"] is None


@pytest.mark.usefixtures("forked_jobs")
@pytest.mark.slow
def test_one_member_one_lead_and_a_few_cases(weather, users_python, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(users_python))  # for the jobs
    monkeypatch.chdir(tmp_path)
    tmp_path /= "study"
    archive = weather(days=12, members=1, leads=1).isel(location=0).drop_vars("best_guess")
    conclusion = bm.evaluate(archive, tmp_path)
    assert "dressed first member" in conclusion and "error archive is small" in conclusion
    assert (tmp_path / "figures/fig12_skill.png").is_file()
    assert not (tmp_path / "figures/fig13_pitfall.png").exists()
    bm.evaluate(archive, "study", league=False)
    assert not (tmp_path / "league.csv").exists()
