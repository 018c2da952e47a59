"""Independent random streams, each named by what it is for."""

import hashlib

import numpy as np


def stream(seed: int, stage: str, *labels: object) -> np.random.Generator:
    """The generator for one stage and, through `labels`, one replicate, station or case.

    A stream depends on nothing but its name, so the order of jobs, the number of threads and the
    size of chunks cannot change a result.
    """
    name = "\0".join(str(part) for part in (stage, *labels))
    key = np.frombuffer(hashlib.sha256(name.encode()).digest()[:16], dtype="<u4")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key.tolist()))
