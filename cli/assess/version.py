VERSION = "1.0.0"
FORMAT = 1  # of configs and of saved runs
