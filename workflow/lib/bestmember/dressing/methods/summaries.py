"""What the methods do, in words for someone who is told to use one."""

#: What each method that `auto` can pick does, as the rest of a sentence that starts with its name.
SUMMARIES = {
    "calibrated": "corrects the ensemble's mean and spread by regression, and then dresses it with "
    "the errors that remained in the past",
    "emos": "forecasts a normal distribution, whose centre and width are regressed on the "
    "ensemble's mean and spread",
    "emos-ecc": "forecasts a normal distribution by regression on the ensemble's mean and spread, "
    "and joins its values into trajectories in the order of the raw members",
    "kernel": "shifts and stretches the ensemble, and gives each member a normal distribution",
    "gaussian": "forecasts a normal distribution around the ensemble's mean less its bias, with a "
    "width that follows the spread",
    "best-member": "adds to each member the past errors of whichever member came closest",
    "wang-bishop": "adds to each member the past errors of whichever member came closest, scaled "
    "to give the right variance",
    "fortin-favre": "gives each member a weight and past errors that depend on its rank",
    "best-guess": "adds its own past errors to the single best forecast",
    "distinguishable": "gives each group of members its own weight and past errors",
    "raw": "leaves the ensemble as it is",
}
