"""Files in, an archive out. An input passes once through `formats`, `interpret` and `assembly`."""
