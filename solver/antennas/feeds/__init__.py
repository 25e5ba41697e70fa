"""From a request's feed to the physics."""
