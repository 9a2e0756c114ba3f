"""Fish at age, and the equations that carry them through a year."""
