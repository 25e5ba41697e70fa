"""One module for each `type` of optics, named after it. Its `build(antenna, optics)` gives the model."""
