"""The archive: its layout, periods and blocks, and how it is described and written."""
