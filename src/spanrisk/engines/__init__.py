"""Two engines behind one interface: (model, ground motion, scale) gives peak demands."""
