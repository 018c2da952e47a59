"""Find, from the receipts, the results that may hold copies of downloaded or of a user's data.

Data enter a results folder in one of two ways. A job credits the files that it took in as its
stamp's `sources`, or `evaluate` stores forecasts that no job made. Any array that is made from such
a file, at any remove, may repeat its values: a split holds the forecasts themselves, and a model
holds past errors or observations. So may the table of the values that a figure plots. Only
pictures, tables of scores and claims, and the report are taken to be summaries.
"""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Literal

from bestmember.provenance.paths import IN_PIPELINE, PLOTTED
from bestmember.provenance.stamps import Receipt

#: Where data came from: a download, or the user.
Origin = Literal["downloaded", "own"]

_SUMMARIES = (".csv", ".html", ".pdf", ".png", ".txt")


def is_given(receipt: Receipt) -> bool:
    """Say whether a result was stored from outside, so that no job can make it again."""
    return not receipt.stamp.code


def find_copies(receipts: Mapping[str, Receipt], downloads: Collection[str]) -> dict[str, Origin]:
    """Return the origin of the data in each result that may hold a copy of them, by its name.

    Parameters
    ----------
    receipts
        The receipt of every result of a folder, by name.
    downloads
        The checksums of the public data sets' files. A source with one of them counts as
        downloaded even if a user gave it to `evaluate`. Where origins mix, `downloaded` wins.
    """

    @cache
    def find_origins(name: str) -> frozenset[Origin]:
        if name not in receipts:  # an input that no receipt explains may be anybody's data
            return frozenset([] if name.startswith(IN_PIPELINE) else ["own"])
        stamp = receipts[name].stamp
        origins: set[Origin] = {"own"} if is_given(receipts[name]) else set()
        for source, checksum in stamp.sources.items():
            origins.add("downloaded" if "://" in source or checksum in downloads else "own")
        return frozenset(origins.union(*map(find_origins, stamp.inputs)))

    return {
        name: "downloaded" if "downloaded" in origins else "own"
        for name, receipt in receipts.items()
        if (origins := find_origins(name)) and not _is_summary(name, receipt)
    }


def _is_summary(name: str, receipt: Receipt) -> bool:
    takes_data_in = is_given(receipt) or bool(receipt.stamp.sources)
    return name.endswith(_SUMMARIES) and not name.endswith(PLOTTED) and not takes_data_in
