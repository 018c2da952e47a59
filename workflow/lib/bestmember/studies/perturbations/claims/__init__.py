"""Every checkable statement of Smith and Gilmour, by the experiment that tests it."""
