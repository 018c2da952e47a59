// The replication article. `publishing/article.py` typesets it beside an export of the results.
//
// Quote a number with `value`, `result`, `published` or `setting`. Put any sentence that states a
// verdict inside `checked`. All other text must be true of every run, whatever its settings.

#import "references.typ": cite-in-full, list-references
#import "results.typ": *
#import "style.typ": accent, layout, panel

#let title = "Best-member dressing: a replication of Roulston and Smith (2003)"
#show: layout.with(title: title)

#let (gain, perturbed-gain) = ("ignorance_gain_lead2", "ignorance_gain_lead2_perturbed")
#let members = calc.max(..settings.ensemble_sizes)
#let from-analysis = settings.best_guess == "analysis"
#let findings = run.studies.lorenz95.findings
#let all-but-the-gain = (
  findings.filter(each => each.verdict != "agrees").map(each => (each.id, each.verdict)) == ((gain, "differs"),)
)
// Whether the published gain is missed under the paper's definition, and met under our reading.
#let explained = run.outcome != "none" and from-analysis and has(gain, "differs") and has(perturbed-gain, "holds")
#let outcome = (
  "replicated": [*Replicated.*],
  "partly replicated": if all-but-the-gain [*Replicated, except for one number.*] else [*Partly replicated.* The main conclusions hold, but not every detail does.],
  "not replicated": [*Not replicated.* A main conclusion is contradicted.],
  "undecided": [*Undecided.* A main conclusion is neither confirmed nor contradicted.],
  "none": [*None is declared,* because the settings of this run are no fair test of the paper.],
).at(run.outcome)

#block(below: 0.9em, par(justify: false, text(size: 19pt, weight: "bold", fill: accent, title)))

The bestmember developers \
#text(size: 9pt)[This manuscript has not been peer reviewed. Its numbers, figures and verdicts are filled in from the program's results.]

#if run.changes.len() > 0 {
  panel(rgb("#b34700"), text(size: 9pt)[
    #set par(justify: false)
    *This copy was not made with the default settings.* Its numbers and verdicts are those of a run with
    #run.changes.slice(0, calc.min(6, run.changes.len())).map(raw).join(", ")#if run.changes.len() > 6 [ and #(run.changes.len() - 6) more changes, which the run's report lists].
    #if settings.method != "best-member" [Its hybrid ensembles were made by the method #raw(settings.method), and not by the paper's method, which @method describes.]
    #run.caveats.join(" ")
  ])
}

#block(inset: (x: 1.5em, y: 0.3em))[
  *Abstract.* An ensemble forecast runs a model many times, but its few members cannot cover all that may happen. Roulston and Smith (2003) proposed to _dress_ every member: to add to it the errors of _best members_, those that came closest to the truth in past ensembles. They reported that an ensemble dressed in this way beats a single forecast dressed with its own past errors. We rebuilt their experiment on a small chaotic model of the weather, from the paper's text alone, and ran it #setting("replicates") times.
  #if has("hybrid_beats_best_guess_ignorance", "agrees") [The dressed ensemble does beat the dressed single forecast.] else if has("hybrid_beats_best_guess_ignorance", "agrees, except") [The dressed ensemble beats the dressed single forecast on average, with exceptions.] else if has("hybrid_beats_best_guess_ignorance", "unclear") [This run cannot tell which of the two is better.] else [The dressed ensemble does not beat the dressed single forecast.]
  We measure its gain in bits, where one bit means twice the probability on what actually happens. For the length of forecast that the paper quotes, the gain is #value(gain) bits (95% range #claims.at(gain).range), which #compare(gain).
  #if explained [It becomes #result(perturbed-gain) if the single forecast starts with an extra random error, as every member of the ensemble does. That may be what the original experiment did, but we cannot prove it.]
]

#panel(accent)[
  *Outcome:* #outcome This is for the method of Roulston and Smith and their experiment on the small model (their sections 2 and 3 and appendix). We call each of their checkable statements a _finding_. #tally("lorenz95") Their section 4 needs weather forecasts that are not public, and is no part of this outcome.
]

#text(size: 9pt)[
  *Original paper.* #cite-in-full(run.references.at("Roulston and Smith")) \
  *Code.* `bestmember` is written in Python, under the MIT licence. @check says how to run it.
]

= The question

A weather forecast starts from an estimate of the present state, called the _analysis_, and runs a model forward. A single such forecast is called the _best guess_. How far it looks ahead is its _lead_, and what then really happens is the _verification_. The analysis and the model are both a little wrong, and chaos makes small errors grow. So a useful forecast must also say how uncertain it is. There are two ways to do that.

The statistical way is to keep a record of the best guess's past errors, and to add each of them to today's forecast. This is called _dressing_. It is cheap, and it covers every source of error. But it gives the same uncertainty every day, although some days are far easier to forecast than others.

The dynamical way is to run the model several times, each time from the analysis plus a small random _perturbation_. These runs are the _members_ of a _dynamical ensemble_. Their standard deviation, called the _spread_, stays small when the weather is predictable, and grows fast when it is not. But the members are few, and they share the model's faults, so the verification often falls where no member went.

Roulston and Smith combine the two. They dress every member, and call the result a _hybrid ensemble_. The difficulty is to choose the errors. Those of the best guess are too large: they include the effect of a wrong start, which the spread already shows, so that effect would be counted twice. The paper's answer is to use only the error that the ensemble could not account for, namely that of the member which came closest.

We ask whether the paper's results follow from its description of the method. Above all, does the hybrid ensemble beat the dressed best guess, and by the amount reported? We used none of the authors' code, and did not approach them.

= The method <method>

== Find each past ensemble's best member

#block(sticky: true)[The method needs an archive of past ensembles with their verifications. Suppose that an ensemble has $N$ members, and that each predicts $d$ numbers, such as one variable's _trajectory_: its values at $d$ successive leads. Write $x_(i,k)$ for member $i$'s prediction of the $k$th number, and $y_k$ for its verification. The member's squared distance from the verification is]

$ R_(i,d)^2 = sum_(k=1)^d (x_(i,k) - y_k)^2 / Omega_k^2 . $ <distance>

Here $Omega_k$ is a standard deviation of the forecasts of the $k$th number. Dividing by it keeps the long leads, whose errors are large, from deciding everything. The _best member_ is the one with the least distance. Our equations are numbered as in the paper. We write “Fig.” for the paper's figures and “Figure” for ours.

== Compare enough numbers

If $d$ is small, some member will be near the verification by luck, as in @false-member. Its error is then misleadingly small, and an ensemble dressed with such errors is too sure of itself. The paper offers a test. Add one more number to @distance, and find the best member again. If another member now wins, the first was a _false best member_. One should raise $d$ until the fraction of false best members in the archive stops falling.

#grid(
  columns: (1fr, 1fr),
  gutter: 6mm,
  align: top,
  [#figure(
    placement: none,
    picture("fig01_false_best_member"),
    caption: [A false best member (after the paper's Fig. 1). The dots are members of one of our ensembles. Along the horizontal axis alone, the member marked by a square is nearest to the verification. With both axes, another is.],
  ) <false-member>],
  [#figure(
    placement: none,
    picture("fig04_false_best_members"),
    caption: [The fraction of false best members in the experiment of @experiment, against the length of the trajectories that @distance compares (the paper's Fig. 4). Shading is one standard error (s.e.) of a replicate, which is one repeat of that experiment.],
  ) <false-fraction>],
)

== Dress a new ensemble

For each past ensemble $t$, subtract its best member's trajectory $bold(x)^*_t$ from the verification $bold(y)_t$, and store the error $bold(e)_t = bold(y)_t - bold(x)^*_t$. To dress a new member's trajectory $bold(x)_i$, draw several of these errors at random, and form $bold(x)_i + bold(e)_t$ with each. All these sums, for all members, make up the hybrid ensemble. The probability of an event is the fraction of them in which it happens.

The best guess is dressed in the same way. It is an ensemble of one, and so is always its own best member. A small ensemble gets more errors for each member than a large one, so that all hybrid ensembles have the same size. Ensembles of different sizes can then be compared fairly. @cases shows what the two kinds of dressed forecast look like.

#figure(
  picture("fig06_dressed_cases"),
  caption: [A hard forecast (top) and an easy one (bottom) from the experiment of @experiment, after the paper's Fig. 6. The black line is what happened, and the bands are the forecast. The best guess (left) is dressed with the same record of errors in both. The hybrid ensemble is on the right. The cases were picked by their spread, without looking at the verification.],
) <cases>

= The experiment <experiment>

== A true system and an imperfect model

#block(sticky: true)[Our “weather” is a system of Lorenz (1995), which the paper calls Lorenz-95 and which is also known as Lorenz-96. It has #setting("slow_variables") slow variables $X_i$ on a ring, like the weather around a circle of latitude. Each is coupled to $n = #setting("fast_per_slow")$ small, fast variables $Y_(i,j)$:]

#block(breakable: false, width: 100%)[
  $ (dif X_i) / (dif t) = X_(i-1) (X_(i+1) - X_(i-2)) - X_i + F - c / b sum_(j=1)^n Y_(i,j) , $ <slow>
  $ (dif Y_(i,j)) / (dif t) = c b Y_(i,j+1) (Y_(i,j-1) - Y_(i,j+2)) - c Y_(i,j) + c / b X_i . $
]

The constant $F = #setting("forcing")$ drives the system. The constants $b = #setting("b")$ and $c = #setting("c")$ set how much smaller and faster the $Y_(i,j)$ are. One unit of time is usually likened to five days of weather. One long run of these equations is the truth. The forecaster's model is imperfect on purpose. It lacks the fast variables, and replaces their effect in @slow by a straight line, called the _closure_:

$ (dif X_i) / (dif t) = X_(i-1) (X_(i+1) - X_(i-2)) - X_i + F + alpha X_i + beta . $ <model>

#if settings.closure == "printed" [We use $alpha = #setting("alpha")$ and $beta = #setting("beta")$.] else [This run fits $alpha$ and $beta$ to the truth.]
Both systems are integrated by the fourth-order Runge–Kutta method.

== The forecasts

The analysis is the true $X_i$ plus normal noise with a standard deviation of #setting("observation_noise"). Each member starts from the analysis plus
#if settings.perturbations == "unconstrained" [a fresh draw of the same noise.] else [such noise, restricted in this run to a few directions (#raw(settings.perturbations)).]
The best guess #if from-analysis [starts from the analysis itself] else [is, in this run, the first of those members]. Forecasts run for #setting("longest_lead") time units, and are stored every #setting("sampling_interval"). The ensembles have #setting("ensemble_sizes") members, and results are for #members unless we say otherwise.

The first #setting("training_forecasts") forecasts form the archive of errors. A further #setting("validation_forecasts"), which start after all of those have ended, are dressed and scored. #if settings.hybrid_size == "exact" [This run computes their probabilities exactly, without random draws.] else [Every dressed ensemble has #setting("hybrid_size") members.]

== The scores

Only the variable $X_1$ is scored. Its range is cut into bins of width #setting("bin_width"). Let $p_(m,t)$ be the probability that forecast $t$ gives to bin $m$, and let $j(t)$ be the bin in which the verification fell. Over $T$ forecasts, the _ignorance_ (Roulston and Smith 2002) and the _quadratic score_ (Brier 1950) are

$ "IGN" = -1 / T sum_(t=1)^T log_2 p_(j(t),t) , $ <ignorance>
$ "QS" = 1 / T sum_(t=1)^T sum_m (p_(m,t) - delta_(m,j(t)))^2 , $ <quadratic>

where $delta_(m,j)$ is 1 if $m = j$ and 0 otherwise. Lower is better for both. Ignorance is measured in bits. The _gain_ $G$ of one forecast over another is how much lower its ignorance is. The better forecast typically gives $2^G$ times as much probability to what happens. A gambler who bets by it, at odds set by the worse forecast, can expect a return on each bet of

$ 100 (2^G - 1) % . $ <return>

== How we judge agreement

Without the authors' random numbers we cannot expect their digits. We therefore repeat the whole experiment with fresh random numbers, and call each of our #setting("replicates") repeats a _replicate_. Their scatter gives two 95% ranges. The wide one is the _range of one replicate_: a further repeat would fall within it 19 times in 20. The narrow one is the _range of the mean_: it says how well we know the average over many repeats. The authors ran their experiment once, so their result could lie anywhere in the wide range by chance. We therefore say that the paper is contradicted only if its result lies outside that range.

- *A published number* stands for the values that round to it, or for those within 15% if the paper says "about". It _agrees_ if it meets the 95% range of one replicate, and _differs_ if it does not. A range that is too wide to test it gives _unclear_.
- *A direction,* such as "A beats B at every lead", is judged on the mean over the leads. It _agrees_ if the 95% range of that mean is on the paper's side. It _differs_ if the range of one replicate is on the other side, or if most leads clearly are. Otherwise it is _unclear_. A lead that clearly goes against the paper is named as an exception.

A statement that turns on something which the paper does not give is _not testable_, and is not counted. We tuned no seed or setting of this experiment toward a published result. But the rule was not fixed in advance. After seeing results we dropped a stricter one, which judged each statement at its weakest lead, and we replaced our first test of where false best members stop falling. The file `docs/method.md` has the details.

= Results

We give the main result first, and then the steps that lead to it. Brackets hold 95% ranges: that of one replicate for a number which the paper also gives, and otherwise that of the mean. @findings sets every finding beside what the paper reports.

*The main comparison.*
#checked(hybrid_beats_best_guess_ignorance: "agrees", hybrid_beats_best_guess_quadratic: "agrees")[The hybrid ensemble beats the dressed best guess by both scores (@skill). Averaged over the leads it gains #result("hybrid_beats_best_guess_ignorance"), and its ignorance is the lower at #count("hybrid_beats_best_guess_ignorance") leads.]
#checked(gain_significant_ignorance: "agrees")[The gain at lead 2 is clear even in a single replicate. It amounts to #value("gain_significant_ignorance") standard errors, which we estimate, as the paper does, by resampling blocks of forecasts (Efron and Tibshirani 1986).]
The paper gives a number for the gain at lead 2. Ours is #result(gain), which #compare(gain). By @return our gain is worth #value("gambling_gain_lead2")% on each bet, and the paper's #published("gambling_gain_lead2")%.

#figure(
  picture("fig07_skill_by_lead"),
  caption: [The main result. Panels a and b give ignorance and the quadratic score, which the paper calls the ranked probability score. Lower is better (the paper's Fig. 7). Panels c and d give the hybrid ensemble's gain over the dressed best guess, and the star is the published gain. Lines are means over the replicates, and shading is the 95% range of one replicate. #if from-analysis [Orange is the best guess as the paper defines it, and green is another version, which @bits explains.]],
) <skill>

*Where the gain comes from.* The paper credits the gain to the ensemble's knowledge of its own uncertainty. But the mean of an ensemble can beat a single run for a simpler reason: averaging smooths away what cannot be predicted. So we added a control, which is the ensemble's mean dressed with its own past errors.
#checked(averaging_gain: "holds", spread_adds_skill_ignorance: "holds")[Both effects are real. At lead 2, averaging gains #result("averaging_gain") over the dressed best guess. Keeping the separate members gains a further #result("spread_adds_skill_ignorance").]

*The size of the ensemble.*
#checked(each_doubling_improves_ignorance: "agrees", each_doubling_improves_quadratic: "agrees")[More members give better forecasts, even when all ensembles are dressed to one size (@sizes). Ignorance falls at #count("each_doubling_improves_ignorance") steps in size, and the quadratic score at #count("each_doubling_improves_quadratic").]
A line fitted at lead 2 gains #result("ignorance_per_doubling") for each doubling of the ensemble, which #compare("ignorance_per_doubling") or so.
#checked(undressed_comparison_biased: "agrees")[Without dressing, small ensembles look much worse than they are, as the paper warns.]

#figure(
  picture("fig08_skill_by_size"),
  caption: [Scores at lead 2 against the number of members, where size 1 is the best guess (a and b are the paper's Fig. 8). The paper's text gives a slope but no level, so its line is drawn through our largest ensemble. Panels c and d add the undressed ensembles. Shading is as in @skill.],
) <sizes>

*False best members.*
#checked(fbm_falls: "agrees", fbm_fall_ends: "agrees")[As the paper says, false best members are common when short trajectories are compared, and become rarer until the trajectories are about 1.2 time units long (@false-fraction).]
Beyond a length of 1.2, on what we call the plateau, the fraction of false best members is #result("fbm_plateau"), which #compare("fbm_plateau").
#checked(identification_rises_with_dimension: "agrees", identification_rises_with_spread: "agrees", identification_falls_with_size: "agrees")[The paper's appendix argues that the right member is easier to pick out if more numbers are compared, if the members lie further apart, or if there are fewer of them. A simulation of its assumptions confirms all three.]

*The size of the errors.* @errors compares the errors with which each forecast is dressed.
#checked(best_member_error_ratio: "agrees")[As the paper says, the best member's error is far smaller than the best guess's: averaged over the leads, their ratio is #value("best_member_error_ratio").]
#checked(best_member_error_falls_with_size: "agrees")[The best member's error shrinks as the ensemble grows, since some member is then likely to come closer.]

#figure(
  picture("fig05_error_growth"),
  caption: [How errors grow with lead (the paper's Fig. 5). RMS stands for root mean square, and s.d. for standard deviation. #if from-analysis [@bits explains the two versions of the best guess.]],
) <errors>

*Hard and easy forecasts.* The paper argues, from two cases like those of @cases, that a width which never changes must often be wrong. We test that on the quarter of all forecasts with the most spread, and on the quarter with the least.
#checked(best_guess_too_wide: "agrees", best_guess_too_narrow: "agrees")[The dressed best guess is indeed too narrow in the hard cases and too wide in the easy ones.]
#checked(hybrid_tighter: "agrees")[In the easy cases the hybrid ensemble is tighter.]

#let show-verdict(verdict) = if verdict == "agrees" { verdict } else { strong(verdict) }
#figure(
  table(
    columns: (16mm, 1fr, 24mm, 28mm, 14mm),
    table.header[Where][Statement, and what we measure][Published][Ours][Verdict],
    ..findings
      .map(finding => {
        let claim = claims.at(finding.id)
        let mark = if claim.range_kind == "one run" [†]
        (finding.source, claim.statement, claim.published, [#claim.value #claim.units \ (#claim.range)#mark \ #count(finding.id)], show-verdict(finding.verdict))
      })
      .flatten(),
  ),
  caption: [Every finding that we could test in sections 2 and 3 and the appendix of Roulston and Smith. The first column gives the place in their paper. “> 0” means that the paper gives a direction and no number. Brackets hold the 95% range of our mean or, where marked †, that of one replicate. Where the paper uses a word such as “substantially”, we read it as 15%, and judge the mean over the leads. A count such as "4 of 5" says how many leads or sizes are on the paper's side. Where a finding has several tests, such as one for each score, the verdict rests on all and one is shown.],
) <findings>

= The published #published(gain) bits <bits>

A gain depends on the rival as much as on the winner. The paper can be read in two ways about where its rival, the best guess, started.

+ *From the analysis.* This is how the paper's glossary defines it. The best guess then starts with one dose of noise, the analysis error, while each member starts with two. #if from-analysis [The gain at lead 2 is #result(gain), which #compare(gain).] else [This run did not try that reading, which is the default.]
+ *From the analysis plus a perturbation,* like any other member. The best guess then has two doses of noise as well, so its error starts $sqrt(2)$ times as large. The gain at lead 2 is #result(perturbed-gain), which #compare(perturbed-gain).

#if explained [So the second reading gives the published number, and nothing was fitted to make it do so.] else if run.outcome == "none" [With the settings of this run, these numbers cannot say which reading the paper used.]
A perturbed best guess could easily arise in a program. The paper treats the best guess as an ensemble of one, and its Fig. 8 runs through the sizes from 1 upward. A loop over those sizes would perturb the lone member along with the rest. Under the second reading a doubling of the ensemble gains #result("ignorance_per_doubling_perturbed"), which #compare("ignorance_per_doubling_perturbed") or so.

We keep the first reading as the default, for two reasons. It is what the paper says. And we thought of the second only after the first had missed with the default settings, as one of more than a dozen variations that we tried. One match among so many is no proof. Chance is a candidate too: if the paper's forecasts started closer together than ours, its one experiment could have strayed further than our replicates do. The command `./run sensitivity` tries this and most of the other variations.

The paper's own Fig. 5 could settle the matter. At lead 0, the best guess's error is level with the spread under the first reading, and $sqrt(2)$ times as high under the second#if from-analysis [ (compare @errors, panel b)]. We had the paper's text and captions, but not its plots.

#if from-analysis {
  checked(hybrid_beats_best_guess_ignorance: "agrees", hybrid_beats_best_guess_perturbed: "holds")[The paper's conclusion stands either way, since the hybrid ensemble wins under both readings. If the second is right, part of the published gain came from giving the rival a worse start.]
}

= Obstacles <obstacles>

The first obstacle was where the best guess starts (@bits). The paper also leaves open the points in @choices. Each is a key in the section `lorenz95` of `config/config.yaml`, so a reader can try another choice.

#figure(
  placement: none,
  table(
    columns: (1fr, 1.15fr, auto),
    table.header[The paper does not say][Our choice][Key],
    [which standard deviation $Omega_k$ is, in @distance],
    if settings.omega == "spread" [the ensemble's typical spread at that lead] else [that of all forecasts together],
    `omega`,

    [whether lead 0 counts in @distance],
    [leads from #settings.search_leads.map(str).join(" to ") count, in #if settings.search_variables == 1 [$X_1$ alone] else [up to #setting("search_variables") variables]],
    `search_leads`,

    [how the fast variables are joined],
    if settings.fast_rings == "one" [in one ring, and not a small ring for each $X_i$] else [in a small ring for each $X_i$],
    `fast_rings`,

    [how far apart the forecasts start],
    [a time of #setting("start_spacing") between starts],
    `start_spacing`,

    [what to do if no member falls in the verification's bin, which makes @ignorance infinite],
    if settings.probability_floor != none [give that bin a probability of #setting("probability_floor")] else if settings.hybrid_size == "exact" [give that bin a small, fixed probability] else [give that bin the probability of half a member],
    `probability_floor`,

    [the time step],
    [#setting("truth_step") for the truth and #setting("model_step") for the model],
    [`truth_step`, \ `model_step`],
  ),
  caption: [What we had to choose.],
) <choices>

*The paper does not say on what data it fitted the closure.* The paper prints $alpha = #published("closure_alpha")$ and $beta = #published("closure_beta")$ for @model. Our fit to a long run gives #value("closure_alpha") and #value("closure_beta"). Such a fit depends on the size of the sample and on how the fast variables are joined, and the paper gives neither.
#checked(closure_alpha: "not testable")[So we count this finding as not testable.]

*One score is misnamed.* The paper calls @quadratic the ranked probability score. That name usually means a score of cumulative probabilities, which @quadratic is not. We use the equation as printed, and call it the quadratic score.

*The paper's appendix has a slip.* Its eq. A3 puts a wrong member at a squared distance of $Omega^2 + sigma^2$ from the verification, where $Omega$ is the spread and $sigma$ the best member's error. Two members differ with a variance of $2 Omega^2$, so this should be $2 Omega^2 + sigma^2$. The trends that the paper draws from it are unaffected.

*The related papers* of @beyond have obstacles too. Fortin and Favre draw a variance from a range that, as printed, includes negative values, so we narrow that range. Buizza, Richardson and Palmer give the mean error opposite signs in their eq. 2 and their Table 2. We subtract the mean error, as they intend. That paper, like Smith and Gilmour's, also rests on data that are not public.

= Conclusion

This is our outcome for the method and the Lorenz-95 experiment of Roulston and Smith. #outcome
#checked(hybrid_beats_best_guess_ignorance: "agrees", each_doubling_improves_ignorance: "agrees")[A dressed ensemble beats a dressed single forecast, and a larger ensemble beats a smaller one.]
The gain at lead 2 is #value(gain) bits, which #compare(gain).
#if explained [The likeliest cause that we found is that the paper's single forecast was perturbed like a member.]
Whoever compares an ensemble with a single forecast should say exactly where that forecast starts.

These results concern one small system, in which the perturbations are as large as the analysis's errors and the archive is long. They do not show that best-member dressing is the best way to treat real weather forecasts. The project's report compares it with later methods.

= How to check this article <check>

You need Python 3.11 to 3.14 and a copy of the repository. This command installs the rest, and repeats the experiment of @experiment in a few minutes#if run.changes.len() > 0 [. For the numbers of this copy, give it the same settings too (see the first page)]:

```
./run lorenz95
```

Then open `results/report.html`, or look for these rows in `results/lorenz95/claims.csv`:

#align(center, table(
  columns: 4,
  table.header[Row][Expect][Range of one replicate][Published],
  ..("fbm_plateau", gain, perturbed-gain, "ignorance_per_doubling")
    .map(id => (raw(id), value(id), claims.at(id).range, published(id)))
    .flatten(),
))

On one machine, the same seed gives the same digits. Another processor may round differently, and chaos magnifies that, so expect values within these ranges. Plain `./run` also repeats the studies of @beyond, and writes this article again as `results/article.pdf`. The method is in these files, under `workflow/lib/bestmember/`:

#align(center, table(
  columns: 2,
  table.header[File][Holds],
  `dressing/search.py`, [@distance, best members and false best members],
  `dressing/methods/best_member.py`, [storing their errors, and dressing with them],
  `dynamics/lorenz95.py`, [the true system and the forecast model, eqs. 2 to 4],
  `verification/scores.py`, [the scores and the gambler's return, eqs. 5 to 7],
  `studies/lorenz95/claims.py`, [the test behind each verdict, with `twin/claims.py`],
))

The code has been run only on x86-64 Linux, and has no archived release with a DOI yet. A language model read the papers and chose which statements to test. A reviewer should compare @findings with the paper.

= Supplement: the weather stations, and three related papers <beyond>

The project also repeats section 4 of Roulston and Smith, and three papers on related questions. Where a paper's data are not public, we use a _stand-in_: a simulation that is fitted to properties which the paper states of its data. A stand-in can support the direction of a result, but not its size. And when we fitted the stand-ins, we already knew how some of their settings would affect the verdicts. So these studies are illustrations: we give their verdicts, but do not call them replications. @conclusions gives their main conclusions, and `results/report.html` gives every finding. In the table, _skill_ means a good score, and _tails_ are the chances of extreme values.

*Roulston and Smith's section 4* dresses the ten-day temperature forecasts of the European Centre for Medium-Range Weather Forecasts (ECMWF) at four stations. It also shows the pitfall of finding best members at a single lead. Our stand-in is Model II of Lorenz (2005), a ring like that of @slow but with smooth waves. A version with many points on the ring is the truth, and versions with fewer forecast it. #tally("stations") The command `./run public_data` repeats the study on real forecasts from other places, which this article leaves out.

*Fortin and Favre* note that best-member dressing can leave an ensemble too narrow or too wide. Wang and Bishop (2005) mend the first fault by scaling the errors. Fortin and Favre instead _dress by rank_: they sort the members by value, and give the lowest, the next lowest and so on each its own errors and weight. Their experiment uses random numbers, so it needs no stand-in. Rows marked "changed settings" use the narrower range of @obstacles#if run.studies.rank_dressing.findings.any(each => claims.at(each.id).caveat != "") [, or this run's other settings]. #tally("rank_dressing")

*Buizza, Richardson and Palmer (2002)* ask what ECMWF's ensemble gained from a finer grid, that is, from higher _resolution_. They also compare it with an ensemble made of several weather centres' single forecasts. That comparison turns on the errors of the other centres' analyses, which the paper does not give. Our stand-in is again Model II. #tally("resolution")
#checked(hcg_beats_bias_corrected_early_mean: ("differs", "differs, contradicted"))[The paper finds that, on days 2 and 3, one forecast with a bell curve of past errors is worth more to some users than the whole ensemble. In our stand-in it is not.]

*Smith and Gilmour (1997)* ask whether an ensemble's perturbations do what they are designed to do, including the _operational_ ones that weather centres use every day. The _attractor_ is the set of states that a system really visits. A perturbation grows _linearly_ while doubling it would merely double its effect. A _shadow_ is a model run that stays within the noise of every observation, whereas _variational assimilation_ finds the run with the least squared misfit. Small chaotic systems stand in for their laboratory fluid and their weather forecasts. #tally("perturbations")
#checked(series_bred_wins_most_cases: "differs")[The paper finds that bred perturbations, which are those that grew fastest in the recent past, are the likeliest to turn the analysis into the start of a shadow. In our stand-in they are not.]

#let papers = (
  stations: "Roulston and Smith",
  rank_dressing: "Fortin and Favre",
  resolution: "Buizza, Richardson and Palmer",
  perturbations: "Smith and Gilmour",
)
#figure(
  placement: none,
  table(
    columns: (21mm, 1fr, 28mm, 24mm),
    table.header[Paper][Main conclusion][Data][Verdict],
    ..for (study, paper) in papers {
      let rows = run.studies.at(study).conclusions
      if rows.len() > 0 { (table.cell(rowspan: rows.len(), paper),) }
      rows.map(row => (row.text, row.data, show-verdict(row.verdict))).flatten()
    },
  ),
  caption: [The main conclusions of the further studies. Only simulated stand-ins are used here; `./run public_data` adds real ones, which can settle more. We also call a finding not testable if its verdict changes with the stand-in's own settings, since it then says nothing about the paper. For that we use the reruns that are stored with the code, which `./run stand_ins` repeats.],
) <conclusions>

#heading(numbering: none)[References]

#list-references()
