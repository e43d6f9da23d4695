"""Many runs of one model, over seeds and parameters, with no trace."""
