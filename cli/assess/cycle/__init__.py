"""The yearly cycle: batch runs, reruns, differences between runs, and rolling forward."""
