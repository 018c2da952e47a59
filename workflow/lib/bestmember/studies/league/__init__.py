"""Tables, figures and advice from `chain.contest`, which scores every method on an archive."""
