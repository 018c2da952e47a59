"""Best members, and the methods that turn an ensemble into a probability forecast."""
