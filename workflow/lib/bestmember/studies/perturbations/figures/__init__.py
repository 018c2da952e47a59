"""The figures of Smith and Gilmour's study, grouped by the experiment that they show."""
