"""A study may shed its bulky intermediate files, and still be fresh, sound and traceable."""

import os

from bestmember.pipeline import discarding

CHAIN = """
rule relay:
    input:
        lambda w: result("north/left.csv" if w.step == "1" else "south/step1.nc"),
    output:
        result("south/step{step}.nc"),
    log:
        log_of("south/step{step}"),
    params:
        value=lambda w: CONFIG.lorenz95.forcing if w.step == "1" else CONFIG.lorenz95.b,
    script:
        "scripts/relay.py"


rule north:"""
RELAY = """
from bestmember.storage.files import write_text
from bestmember.pipeline import job as jobs
from bestmember.provenance import stamped_files

stamped_files._write_stamped = lambda text, _, draft, stamp: write_text(text, draft)  # no xarray
job = jobs.current_job()
job.write(f"reproduced\\n{job.params.value}\\n")
"""


def test_discarded_files_leave_nothing_to_do_and_return_when_needed(new_toy, cli, monkeypatch):
    toy, bulky = new_toy, new_toy.results / "south/step1.nc"
    monkeypatch.setattr(discarding, "BULKY_BYTES", 0)
    (toy.directory / "scripts/relay.py").write_text(RELAY)
    toy.edit("Snakefile", "\nrule north:", CHAIN)
    toy.edit("Snakefile", 'first=result("north/claims.csv")', 'first=result("south/step2.nc")')
    toy.edit("Snakefile", '"south"])', '"south"], discarding=["south"])')
    toy()
    assert [path.name for path in toy.results.glob("*/*.nc")] == ["step2.nc"]
    os.utime(toy.results / "north/left.csv")
    assert "every result is up to date" in toy() and not toy.ran and not toy.findings()
    traced = cli("trace", toy.results / "south/claims.csv")
    assert "south/step1.nc" in traced and "!" not in traced

    changed = ("--config", "lorenz95.forcing=9")
    assert "Left stale" in toy("north", *changed)
    assert ("south/step1.nc", "stale") in toy.findings()
    toy("south", "--config", "lorenz95.b=9")
    assert toy.claims()["south"] == 9 * 2 - 5 and not bulky.exists()
    toy("results/south/step1.nc", "south")
    assert bulky.exists()
    bulky.unlink()
    assert toy.findings().keys() == {("south/step1.nc", "deleted")}
