import zipfile

import pandas as pd
import pytest
from tests.released.results import check_claims, check_columns


@pytest.mark.xdist_group("everything")
def test_the_studies_on_real_data(everything, mirror, tmp_path):
    run = everything.copy(tmp_path / "run")
    run.environment["BESTMEMBER_CACHE"] = str(tmp_path / "cache")
    ran = run(f"public_data.base_url={mirror}", "league.methods=[raw,emos]", target="public_data")
    assert "stations_simulate" not in ran

    def ignorance(name):
        table = pd.read_csv(run.results / f"public_data/{name}_scores.csv")
        return table.query("score == 'ignorance'").set_index(["system", "lead"])["mean"]

    # From a separate implementation, whose training periods end a few days apart from these.
    gefs = ignorance("falling_creek")
    expected = {("best-guess", 96): 2.66, ("best-guess", 240): 3.35, ("pitfall", 96): 2.67}
    expected |= {("best-member", 96): 2.57, ("best-member", 240): 3.21}
    assert {key: gefs[key] for key in expected} == pytest.approx(expected, abs=0.04)
    assert ignorance("magdeburg")["best-guess", 24] == pytest.approx(1.72, abs=0.02)

    claims = pd.read_csv(run.results / "claims.csv").set_index("id")
    assert claims.index.is_unique and "closure_alpha" in claims.index
    check_claims(run.results / "public_data")
    check_columns(run.results)
    assert 1.3 < claims.loc["magdeburg_48h_twins_nonlinear", "reproduced"] < 1.4
    assert pd.read_csv(run.results / "league/league.csv")["archive"].nunique() == 11
    assert len(pd.read_csv(run.results / "public_data/innsbruck_rain.csv")) == 3
    assert "Carey" in (run.results / "report.html").read_text()
    figure = run.results / "public_data/figures/sylt_fig12_skill.png"
    assert "ListSylt.rda" in run.command("trace", figure).stdout
    run.command("bundle", run.directory, "--full", "-o", tmp_path / "d.zip")  # which audits
    with zipfile.ZipFile(tmp_path / "d.zip") as packed:
        arrays = {name for name in packed.namelist() if name.endswith(".nc")}
        assert b"Carey" in packed.read("README.md")
    assert "results/league/data/lorenz95.nc" in arrays
    assert not any("public_data" in name or "sylt" in name for name in arrays)
