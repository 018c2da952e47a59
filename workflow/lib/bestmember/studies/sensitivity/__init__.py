"""The Lorenz-95 study repeated under each choice that the paper leaves open."""
