"""The shared chain on labelled archives: fit, dress, score."""
