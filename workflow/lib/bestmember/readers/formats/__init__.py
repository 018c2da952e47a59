"""The readers' first stage: from bytes to tables or labelled arrays.

`opening.py` lists the formats, and `contents.py` defines what each must return.
"""
