"""The figures, with a module for each system that they show."""
