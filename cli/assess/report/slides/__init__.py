"""The slides for the Plan Team: what each holds, and how it fits."""
