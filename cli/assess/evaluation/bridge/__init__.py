"""How the last accepted run became this one, a change at a time."""
