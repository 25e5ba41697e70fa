"""From a request's antenna to the physics: one module for each family of optics."""
