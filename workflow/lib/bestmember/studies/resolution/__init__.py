"""The resolution study of Buizza, Richardson and Palmer (2002)."""
