"""Studies repeated under other settings, and their claims side by side."""
