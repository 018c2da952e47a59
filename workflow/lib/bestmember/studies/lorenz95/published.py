"""The numbers of Roulston and Smith's section 3 that both the claims and the figures use.

Results are text, because the number of printed digits says how they were rounded.
"""

#: The lead, in time units, at which the paper compares its scores.
COMPARED_LEAD = 2.0
#: The ignorance, in bits, that the hybrid ensemble gains over the dressed best guess at that lead.
GAIN_AT_COMPARED_LEAD = "0.6"
#: Roughly the ignorance, in bits, that each doubling of the dynamical ensemble gains there.
GAIN_PER_DOUBLING = "0.1"
#: The length of trajectory beyond which the fraction of false best members is level.
PLATEAU_LEAD = 1.2
#: Roughly the fraction of false best members beyond that length.
PLATEAU_FRACTION = "0.07"
