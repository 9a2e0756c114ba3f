"""Model evaluation. Every command here is a list of refits and a summary of them."""
