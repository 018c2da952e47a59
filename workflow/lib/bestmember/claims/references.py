"""The full references of the four papers, which the report and the article cite."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    """A published work. As a string it is its full citation, without the DOI and the note."""

    authors: str
    #: The year, or `undated`.
    year: str
    title: str
    #: The journal, series or meeting, with any volume and pages.
    venue: str
    doi: str = ""
    #: What else a reader needs to find the text that was used.
    note: str = ""

    def __str__(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}. {self.venue}."

    @property
    def url(self) -> str:
        """The address that the DOI stands for, or an empty string if there is no DOI."""
        return f"https://doi.org/{self.doi}" if self.doi else ""


#: By the name that a claim's column `paper` gives. `docs/method.md` and `CITATION.cff` repeat them.
REFERENCES = {
    "Roulston and Smith": Reference(
        "Roulston, M. S. and Smith, L. A.",
        "2003",
        "Combining dynamical and statistical ensembles",
        "Tellus 55A, 16–30",
        doi="10.1034/j.1600-0870.2003.201378.x",
    ),
    "Fortin and Favre": Reference(
        "Fortin, V. and Favre, A.-C.",
        "undated",
        "Taking into account the rank of a member within the ensemble for probabilistic "
        "forecasting based on the best member method",
        "Extended abstract 5.2",
        note="It summarises Fortin, Favre and Saïd (2006), Quarterly Journal of the Royal "
        "Meteorological Society 132, 1349–1369, doi:10.1256/qj.05.167.",
    ),
    "Buizza, Richardson and Palmer": Reference(
        "Buizza, R., Richardson, D. S. and Palmer, T. N.",
        "2002",
        "Benefits of increased resolution in the ECMWF ensemble system and comparison with "
        "poor-man's ensembles",
        "ECMWF Technical Memorandum, October 2002, Reading, UK",
    ),
    "Smith and Gilmour": Reference(
        "Smith, L. A. and Gilmour, I.",
        "1997",
        "Accountability and internal consistency in ensemble formation",
        "ECMWF Workshop on Predictability, Reading, UK",
        note="Our copy shows no title, year or venue, so those are unconfirmed.",
    ),
}
