// How the article reads the results. No measured number or verdict is typed into its text.

#let claims = json("claims.json")
#let figures = json("figures.json")
#let run = json("run.json")
#let settings = run.settings

// A claim's value, its value with units and range, and what the paper gives.
#let value(id) = claims.at(id).value
#let result(id) = claims.at(id).result.split("; ").first()
#let published(id) = claims.at(id).published
// How many of its leads or sizes are on the paper's side, as in "4 of 5".
#let count(id) = claims.at(id).result.split("; ").at(1, default: none)

// A setting of the Lorenz-95 study, as text.
#let setting(key) = {
  let given = settings.at(key)
  if type(given) == array { given.map(str).join(", ", last: " and ") } else { str(given) }
}

// A verdict without its places: "agrees, except at day 4" becomes "agrees, except".
#let shorten(verdict) = verdict.split(" at ").first().split(" (").first()
#let has(id, ..verdicts) = id in claims and shorten(claims.at(id).verdict) in verdicts.pos()

// A claim in its own words, which are true of any run.
#let recite(id) = if id in claims {
  let claim = claims.at(id)
  [We tested this statement: “#claim.statement”. The result is #result(id), and the verdict is _#(claim.verdict)_.]
} else [This run does not test #raw(id).]

// Print a passage only if each named claim has the verdict that the passage states, as in
// `#checked(fbm_plateau: "agrees")[...]`. A list allows several verdicts. If any claim has another
// verdict, the claims are recited instead.
#let checked(..expected, passage) = {
  let pairs = expected.named().pairs()
  if pairs.all(((id, verdicts)) => has(id, ..(verdicts,).flatten())) { passage } else {
    pairs.map(((id, _)) => recite(id)).join(" ")
  }
}

// How a measured number stands to the published one, to follow "which" or "That".
#let compare(id) = {
  let claim = claims.at(id)
  if has(id, "agrees", "holds") [agrees with] else if has(id, "unclear") [is too uncertain to test] else {
    if claim.reproduced < float(claim.published) [falls short of] else [exceeds]
  }
  [ the published #claim.published]
}

// How many of a study's findings have each verdict, in sentences.
#let tally(study) = {
  let (findings, untestable) = run.studies.at(study)
  let number(start) = findings.filter(each => each.verdict.starts-with(start)).len()
  let phrase(n, one, many) = if n == 1 [one #one] else if n > 1 [#n #many]
  let parts = (
    phrase(number("agrees"), "agrees", "agree"),
    phrase(number("differs"), "differs", "differ"),
    phrase(number("unclear"), "is unclear", "are unclear"),
  )
  let excepted = number("agrees, except")
  if excepted > 0 { parts.at(0) += [ (#phrase(excepted, "with exceptions", "with exceptions"))] }
  let listed = parts.filter(part => part != none).join(", ", last: " and ")
  if findings.len() > 0 [We could test #phrase(findings.len(), "finding", "findings"): #listed.]
  if untestable > 0 [ We could not test #phrase(untestable, "other", "others").]
}

// An exported figure, at the size for which it was drawn.
#let picture(name) = {
  let entry = figures.at("lorenz95/" + name)
  for part in entry.pdf { image(part, width: entry.width_mm * 1mm, alt: entry.title) }
}
