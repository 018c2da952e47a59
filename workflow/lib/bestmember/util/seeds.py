"""Independent streams of random numbers, each named by its purpose."""

import hashlib

import numpy as np


def stream(seed: int, stage: str, *labels: object) -> np.random.Generator:
    """Create the random generator for one stage of the work.

    The numbers depend only on the arguments. The order of jobs, the number of threads and the size
    of blocks therefore cannot change a result, but renaming a stream does.

    Parameters
    ----------
    seed
        The root seed, which all stages share.
    stage
        The name of the stage, such as "bootstrap".
    *labels
        Whatever tells apart the streams of one stage, such as a replicate or a station. Each is
        converted with `str`.
    """
    name = "\0".join(str(part) for part in (stage, *labels))
    key = np.frombuffer(hashlib.sha256(name.encode()).digest()[:16], dtype="<u4")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key.tolist()))
