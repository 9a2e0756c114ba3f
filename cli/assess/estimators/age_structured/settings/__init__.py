"""The config of the age-structured estimator."""
