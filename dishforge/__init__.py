"""Earth-station antenna design: solve a request here, or through a running service."""
