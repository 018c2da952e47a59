"""The figures, by what they show. `panels` holds what they share."""
