"""What the models with a likelihood share: parameters, fitting and convergence."""
