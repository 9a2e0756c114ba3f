"""The two kinds of file of the ADMB random-effects model, and the series that both hold."""
