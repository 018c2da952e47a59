"""The steps that every study and command applies to labelled archives: fit, dress and score."""
