"""Every method on every archive at hand. Its experiment is the chain's `contest`."""
