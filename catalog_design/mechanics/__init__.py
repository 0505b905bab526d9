"""Elements, assembly, and the elastic and residual response of one design."""
