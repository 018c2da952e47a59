"""Second stage: which is the start, lead, member and place, and which quantity and unit."""
