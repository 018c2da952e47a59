"""Our controls, which split the hybrid ensemble's gain into averaging, and spread and shape."""
