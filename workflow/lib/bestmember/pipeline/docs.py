"""`./run docs`: refresh the docs, if the results are those of the default config."""

import sys
from pathlib import Path
from typing import Any

from bestmember.claims.qualifiers import KEPT_STAND_IN_TABLE, STAND_IN_TABLE
from bestmember.diff.published import PUBLISHED, publish
from bestmember.diff.snapshots import snapshot_folder
from bestmember.errors import InputError
from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.checking import check_folder
from bestmember.pipeline.request import Request
from bestmember.provenance.paths import ARTICLE, CLAIMS, PIPELINE, REPORT
from bestmember.provenance.stamps import read_receipt
from bestmember.publishing.article import prepare_article
from bestmember.report.content import read_sections
from bestmember.report.docs import refresh_docs
from bestmember.storage.files import atomic, write_text

_EVERYTHING = Request(targets=["all", "public_data", "sensitivity", "stand_ins"])


def require_results_of(request: Request, results: Path) -> None:
    """Raise `InputError` unless the folder holds fresh results for every target of `request`.

    Only the files count, so they may have been made by several runs with other targets.
    """
    for problem in check_folder(results, plan_request(results, request)):
        if not problem.left_over:
            raise InputError(
                f"The docs show every target under the default config, but {problem.file} is "
                f"{problem.problem}: {problem.detail}. Run `./run {' '.join(request.targets)}`."
            )


def write_docs(results: Path, checkout: Path, published: Path) -> None:
    """Rewrite the generated parts of a checkout's docs, and the `published` claims."""
    receipt = read_receipt(results, REPORT)
    if receipt is None:
        raise InputError(f"{results} has no report. Run `./run {' '.join(_EVERYTHING.targets)}`.")
    page_settings: dict[str, Any] = dict(receipt.stamp.parameters)
    refresh_docs(
        read_sections(page_settings["sections"], results, page_settings["flips"]), results, checkout
    )
    if article := read_receipt(results, ARTICLE):
        # Typeset again, with the table of flips that is about to be kept, and with no stamp.
        settings: dict[str, Any] = {**article.stamp.parameters, "flips": page_settings["flips"]}
        copy = checkout / "docs" / ARTICLE
        with prepare_article(results, **settings) as typeset, atomic(copy) as draft:
            draft.write_bytes(typeset(""))
    if (results / STAND_IN_TABLE).is_file():
        write_text(
            (results / STAND_IN_TABLE).read_text("utf-8"), published / KEPT_STAND_IN_TABLE.name
        )
    publish(snapshot_folder(results), results / CLAIMS, published)


if __name__ == "__main__":
    try:
        require_results_of(_EVERYTHING, PIPELINE / "results")
        write_docs(PIPELINE / "results", PIPELINE, PUBLISHED)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
