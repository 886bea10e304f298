"""A reduced model with the same bearings and fibres, integrated by a Numba kernel."""
