"""Files of far-field patterns."""
