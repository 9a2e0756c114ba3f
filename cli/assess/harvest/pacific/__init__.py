"""The Pacific Council's rules: an OFL from a distribution, and an ABC from P*."""
