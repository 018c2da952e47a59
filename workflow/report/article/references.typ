// The list of references. The four papers that are replicated come from `claims/references.py`.

#import "results.typ": run

#let others = (
  (
    authors: "Brier, G. W.",
    year: "1950",
    title: "Verification of forecasts expressed in terms of probability",
    venue: "Monthly Weather Review 78, 1–3",
    doi: "10.1175/1520-0493(1950)078<0001:VOFEIT>2.0.CO;2",
  ),
  (
    authors: "Efron, B. and Tibshirani, R.",
    year: "1986",
    title: "Bootstrap methods for standard errors, confidence intervals, and other measures of statistical accuracy",
    venue: "Statistical Science 1, 54–75",
    doi: "10.1214/ss/1177013815",
  ),
  (
    authors: "Lorenz, E. N.",
    year: "1995",
    title: "Predictability: a problem partly solved",
    venue: "In Predictability, ECMWF Seminar Proceedings, Reading, UK",
  ),
  (
    authors: "Lorenz, E. N.",
    year: "2005",
    title: "Designing chaotic models",
    venue: "Journal of the Atmospheric Sciences 62, 1574–1587",
    doi: "10.1175/JAS3430.1",
  ),
  (
    authors: "Roulston, M. S. and Smith, L. A.",
    year: "2002",
    title: "Evaluating probabilistic forecasts using information theory",
    venue: "Monthly Weather Review 130, 1653–1660",
    doi: "10.1175/1520-0493(2002)130<1653:EPFUIT>2.0.CO;2",
  ),
  (
    authors: "Wang, X. and Bishop, C. H.",
    year: "2005",
    title: "Improvement of ensemble reliability with a new dressing kernel",
    venue: "Quarterly Journal of the Royal Meteorological Society 131, 965–986",
    doi: "10.1256/qj.04.120",
  ),
)

#let cite-in-full(work) = {
  let (doi, note) = (work.at("doi", default: ""), work.at("note", default: ""))
  let address = "https://doi.org/" + doi.replace("<", "%3C").replace(">", "%3E")
  [#work.authors (#work.year). #work.title. #emph(work.venue).]
  if doi != "" [ #link(address, "doi:" + doi)]
  if note != "" [ #note]
}

#let list-references() = {
  set text(size: 9.5pt)
  set par(hanging-indent: 1.2em, justify: false, spacing: 0.75em)
  for work in (others + run.references.values()).sorted(key: work => work.authors + work.year) {
    par(cite-in-full(work))
  }
}
