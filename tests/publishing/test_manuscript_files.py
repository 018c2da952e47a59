"""Exported numbers and tables, as real typesetters read them, and the folder that holds them."""

import shutil
import subprocess

import pytest
import typst
from pypdf import PdfReader

from bestmember import InputError, InputWarning
from bestmember.publishing.export import Contents, write_export
from bestmember.publishing.latex import format_table
from bestmember.storage.files import write_table

HOSTILE = [r"\input{secret}", "50% & $x_1^2$ #1 ~", "[a]", "*b", "=1+1", "東京 Łąka Θ", "^^5cend"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")


def make_claims(gain="0.44712"):
    common = {"paper": "A", "statement": "50% more", "data": "real", "verdict": "agrees"}
    rows = [
        {"id": "the_gain", "reproduced": gain, "low": "0.381", "high": "0.514", "units": "%"},
        {"id": "alpha", "reproduced": "-0.13661", "low": "-0.1381", "high": "-0.1352"},
        {"id": "lost", "reproduced": "", "low": "", "high": ""},
    ]
    return {"study/claims.csv": [common | {"published": "0.5"} | row for row in rows]}


@pytest.fixture
def export(tmp_path):
    rows = [{"station_name": name, "crps": -1.234567} for name in HOSTILE]
    write_table(rows, tmp_path / "results/study/scores.csv")

    def run(gain="0.44712", tables=("study/scores.csv",), **options):
        contents = Contents(make_claims(gain), tables)
        return write_export(tmp_path / "results", contents, tmp_path / "paper", **options)

    return run


def typeset(folder, body):
    start = r"\documentclass{article}\usepackage{array,booktabs,longtable}\input{claims}"
    (folder / "main.tex").write_text(rf"{start}\begin{{document}}{body}\end{{document}}")
    line = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "main"]
    return subprocess.run(line, cwd=folder, capture_output=True, text=True, errors="replace")


def read_pdf(path):
    return "".join("".join(page.extract_text() for page in PdfReader(path).pages).split())


@needs_latex
def test_latex_prints_the_numbers_and_takes_users_text_literally(export):
    folder = export().folder
    body = r"""\section{Gain \claim{the_gain}\claimunits{the_gain}} (\claimrange{the_gain})
        $a=\claim{alpha}$ \claim{lost} \claimverdict{alpha}

        \input{tables/study/scores}

        \input{tables/study/claims}"""
    done = typeset(folder, body)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    text = read_pdf(folder / "main.pdf")
    assert "Gain0.45%(0.38to0.51)a=−0.1366n/aagrees" in text
    for literal in ("input{secret}", "50%&$x", "[a]−1.235", "*b", "=1+1", "[U+6771]", "5cend"):
        assert literal in text


@needs_latex
def test_an_unknown_id_stops_latex_with_its_name(export):
    done = typeset(export().folder, r"\claimrange{no_such}")
    assert done.returncode == 1
    assert "No claim `no_such' in claims.tex" in done.stdout


def test_a_wide_table_is_cut_and_each_piece_names_its_rows():
    header = ["site", "lead", *(f"score{n}" for n in range(20))]
    rows = [["Oslo", lead, *(f"{n}.{lead}" for n in range(20))] for lead in ("24", "48")]
    text = format_table(header, rows)
    assert text.count(r"\begin{tabular}") == text.count(r"Oslo & \ensuremath{48} &") > 1
    assert all(text.count(f"{{{cell}}}") == 1 for row in rows for cell in row[2:])
    # It is lines, and not rows, that must fit on a page.
    assert "longtable" in format_table(["statement"], [["word " * 40]] * 10)


def test_typst_reads_the_same_values(export):
    folder = export().folder
    source = '#let c = json("claims.json")\n#c.the_gain.value (#c.alpha.range) #c.lost.low'
    (folder / "main.typ").write_text(source)
    typst.compile(str(folder / "main.typ"), output=str(folder / "main.pdf"))
    assert read_pdf(folder / "main.pdf") == "0.45(−0.1381to−0.1352)"


def test_only_files_that_moved_are_written(export):
    folder = export().folder

    def list_times():
        return {path: path.stat().st_mtime_ns for path in folder.rglob("*.*")}

    before = list_times()
    assert export().written == []
    assert list_times() == before
    assert export("0.44713").written == ["claims.json"]  # the rounded value is the same
    assert "tables/study/scores.tex" in export("0.49").unchanged


def test_an_edited_file_is_set_aside_and_a_foreign_one_is_refused(export, tmp_path):
    own = tmp_path / "paper/claims.tex"
    own.parent.mkdir()
    own.write_text("mine")
    with pytest.raises(InputError, match=r"already holds claims\.tex"):
        export()
    assert list(own.parent.iterdir()) == [own]
    own.unlink()
    export()
    own.write_text("edited")
    with pytest.warns(InputWarning, match="set aside"):
        export()
    assert (own.parent / "set-aside/claims.1.tex").read_text() == "edited"


def test_earlier_files_are_deleted_only_on_request_and_only_if_unedited(export):
    (export().folder / "tables/study/scores.tex").write_text("edited")
    assert export(tables=()).left == ["tables/study/scores.csv", "tables/study/scores.tex"]
    done = export(tables=(), prune=True)
    assert (done.removed, done.left) == (["tables/study/scores.csv"], ["tables/study/scores.tex"])
