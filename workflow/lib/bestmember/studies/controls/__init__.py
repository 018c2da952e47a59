"""What the hybrid gains by averaging and what by its spread, in Lorenz-95 and at stations."""
