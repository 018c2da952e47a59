"""The article of a quick run, and of the same export with other verdicts and settings."""

import io
import json
import re
import shutil
from copy import deepcopy

import pytest
import typst
from pypdf import PdfReader

from bestmember.claims.phrases import format_numbers
from bestmember.pipeline.audit import audit, plan_request
from bestmember.pipeline.request import Request
from bestmember.provenance.stamps import read_embedded_stamp, read_receipt
from bestmember.publishing.article import SOURCES, prepare_article
from bestmember.storage.files import read_table

pytestmark = pytest.mark.xdist_group("everything")
GAIN, PERTURBED = "ignorance_gain_lead2", "ignorance_gain_lead2_perturbed"
WINS = "hybrid_beats_best_guess_ignorance"
#: Each passage that states verdicts: the claims that it names, and its first words.
PASSAGES = [
    (dict(re.findall(r'(\w+): \(?"([^"]+)"', named)), start)
    for named, start in re.findall(
        r"checked\((\w+: .*?)\)\[([\w ,']+)", (SOURCES / "article.typ").read_text(encoding="utf-8")
    )
]


def squeeze(text):
    """Drop what depends on where the lines break."""
    return re.sub(r"[\s\-\xad'’]", "", text)


def read_pages(pdf):
    return [squeeze(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.fixture(scope="module")
def draft(everything, tmp_path_factory):
    """A copy of the folder in which the quick run's article is typeset, and that article."""
    folder, compile_pdf = tmp_path_factory.mktemp("article") / "draft", typst.compile

    def keep(source, **options):
        shutil.copytree(source.parent, folder)
        return compile_pdf(source, **options)

    stamp = read_receipt(everything.results, "article.pdf").stamp
    with (
        pytest.MonkeyPatch.context() as patch,
        prepare_article(everything.results, **stamp.parameters) as typeset,
    ):
        patch.setattr(typst, "compile", keep)
        return folder, typeset(stamp.to_json())


@pytest.fixture(scope="module")
def typeset_with(draft):
    """Return the text of the article, had its run given other verdicts or had other settings."""
    folder, _ = draft
    stored = [json.loads((folder / f"{name}.json").read_bytes()) for name in ("claims", "run")]

    style = (folder / "style.typ").read_text("utf-8")

    def typeset(verdicts=(), values=(), settings=(), one_page=False, **others):
        claims, run = deepcopy(stored)
        for id, verdict in dict(verdicts).items():
            claims[id]["verdict"] = verdict
        for id, value in dict(values).items():
            claims[id]["reproduced"] = value
        run["settings"].update(settings)
        (folder / "claims.json").write_text(json.dumps(claims))
        (folder / "run.json").write_text(json.dumps(run | others))
        paper = 'paper: "a4", height: auto' if one_page else 'paper: "a4"'
        (folder / "style.typ").write_text(style.replace('paper: "a4"', paper), "utf-8")
        return read_pages(typst.compile(folder / "article.typ", ignore_system_fonts=True))

    return typeset


def test_the_article_is_a_stamped_result_whose_bytes_can_be_repeated(everything, draft):
    path = everything.results / "article.pdf"
    assert read_embedded_stamp(path) == read_receipt(everything.results, "article.pdf").stamp
    assert draft[1] == path.read_bytes()


def test_a_quick_run_says_so_first_and_quotes_its_own_numbers(everything):
    first, *others = read_pages((everything.results / "article.pdf").read_bytes())
    (gain,) = [row for row in read_table(everything.results / "claims.csv") if row["id"] == GAIN]
    value, spread = format_numbers(gain)
    for words in (
        "not made with the default settings",
        "lorenz95.replicates=2",
        "Too small to judge",
        "None is declared",
        f"the gain is {value} bits (95% range {spread})",
    ):
        assert squeeze(words) in first
    assert "".join(others).count("†") > 1  # The caption's mark, and those of the published numbers.
    assert "Replicated" not in first + "".join(others)
    assert squeeze("This run does not test") not in "".join(others)


def test_a_passage_is_printed_only_with_the_verdicts_that_it_states(typeset_with):
    stated = {id: verdict for named, _ in PASSAGES for id, verdict in named.items()}
    assert len(PASSAGES) == (SOURCES / "article.typ").read_text("utf-8").count("checked(")
    (text,) = typeset_with(stated, one_page=True)  # so that no page break cuts a passage
    assert [start for _, start in PASSAGES if squeeze(start) not in text] == []
    # One wrong verdict in a passage is enough, and an exception counts as wrong.
    for at, verdict in ((0, "unclear"), (-1, "agrees, except at lead 1")):
        wrong = {list(named)[at]: verdict for named, _ in PASSAGES}
        (text,) = typeset_with(stated | wrong, one_page=True)
        assert [start for _, start in PASSAGES if squeeze(start) in text] == []
        assert squeeze(f"the verdict is {verdict}") in text


@pytest.mark.parametrize(
    ("wins", "gain", "value", "perturbed", "said", "is_explained"),
    [
        ("agrees", "differs", 0.4, "holds", ["does beat", "falls short of the"], True),
        ("agrees", "differs", 0.9, "does not hold", ["exceeds the published"], False),
        ("differs", "agrees", 0.6, "holds", ["does not beat", "agrees with the"], False),
        ("unclear", "unclear", 0.6, "holds", ["cannot tell", "too uncertain"], False),
    ],
)
def test_the_abstract_follows_the_verdicts(
    typeset_with, wins, gain, value, perturbed, said, is_explained
):
    verdicts = {WINS: wins, GAIN: gain, PERTURBED: perturbed}
    first, *_ = typeset_with(verdicts, {GAIN: value}, outcome="undecided", changes=[], caveats=[])
    assert all(squeeze(words) in first for words in said)
    assert (squeeze("may be what the original experiment did") in first) == is_explained
    assert squeeze("default settings") not in first


def test_other_methods_and_readings_are_described_as_they_were_run(typeset_with):
    name = "#panic()_*mine*"  # a user's text is printed, and never run
    settings = {"method": name, "best_guess": "perturbed", "hybrid_size": "exact"}
    (text,) = typeset_with(settings=settings | {"closure": "refitted"}, one_page=True)
    assert squeeze(f"made by the method {name}") in text.partition("Abstract")[0]
    assert squeeze("This run did not try that reading") in text
    assert squeeze("starts from the analysis itself") not in text
    assert squeeze("computes their probabilities exactly") in text


def test_only_the_default_target_and_its_own_ask_for_the_article(tmp_path):
    def asks(*targets):
        plan = plan_request(tmp_path, Request(targets=list(targets)))
        return any("article.pdf" in job.outputs for job in plan.asked)

    assert asks("article") and not asks("lorenz95", "stations", "sensitivity")


@pytest.mark.slow
def test_the_article_goes_stale_with_a_study_that_it_quotes(everything, tmp_path):
    run = everything.copy(tmp_path / "run")
    run("lorenz95.appendix_trials=21", target="results/lorenz95/data/appendix.nc")
    problems = {problem.file: problem.problem for problem, _ in audit(run.results).problems}
    assert problems["article.pdf"] == "stale"
