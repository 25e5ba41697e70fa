"""Physical optics, with the fringe currents of the physical theory of diffraction."""
