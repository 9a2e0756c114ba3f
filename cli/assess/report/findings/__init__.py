"""What a run found, as sentences. Each claim follows a rule, and is left out if that fails."""
