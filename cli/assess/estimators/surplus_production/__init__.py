"""The Gompertz-Fox surplus production model in a Kalman filter."""
