"""The names by which figures and claims call the systems and the perturbation schemes."""

SYSTEM_LABELS = {"lorenz63": "Lorenz-63", "moore-spiegel": "Moore-Spiegel"}
SCHEME_LABELS = {
    "perfect": "perfect ensemble",
    "unconstrained": "unconstrained",
    "singular": "singular vectors",
    "nightmare": "nightmare vectors",
    "lyapunov": "Lyapunov vectors",
    "bred": "bred vectors (method a)",
    "bred-difference": "bred vectors (method b)",
}
