"""The model in words and equations, for the chapter."""
