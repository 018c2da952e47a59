"""`./run docs`: refresh the docs, if the results are those of the default config."""

import sys
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.audit import findings_against, survey_of
from bestmember.pipeline.request import Request
from bestmember.provenance.paths import PIPELINE
from bestmember.report.docs import refresh

_EVERYTHING = Request(targets=["all", "public_data", "sensitivity"])


def require_results_of(request: Request, results: Path) -> None:
    """What the files are decides, and not what was asked for on the way."""
    for finding in findings_against(results, survey_of(results, request)):
        if finding.problem != "left over":
            raise InputError(
                f"The docs show every target under the default config, but {finding.file} is "
                f"{finding.problem}: {finding.detail}. Run `./run {' '.join(request.targets)}`."
            )


if __name__ == "__main__":
    try:
        require_results_of(_EVERYTHING, PIPELINE / "results")
        refresh(PIPELINE / "results", PIPELINE)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
