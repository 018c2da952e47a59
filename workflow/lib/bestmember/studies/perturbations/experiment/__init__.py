"""The experiments on low-order systems, Model II, Lorenz-95 and real series."""
