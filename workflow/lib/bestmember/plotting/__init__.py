"""The shared style and the recurring plot forms."""
