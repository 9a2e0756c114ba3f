"""The forms of a selectivity curve. Each is one class, listed in `settings/selectivity.py`."""
