"""The readers' third stage: checking the pieces, joining them, and matching the observations.

Start at `assembling.assemble`. Where a function takes `labels`, they are the archive's labels along
each dimension, and `further` holds only those other than `init`, `member` and `lead`.
"""
