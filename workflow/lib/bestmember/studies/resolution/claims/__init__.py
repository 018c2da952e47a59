"""The paper's conclusions, by the data that test them."""
