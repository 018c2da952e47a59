"""The synthetic experiment of Fortin and Favre, section 8."""
