"""sara.dat, the form of the Stock Assessment Results Archive."""
