"""Files of reflector surfaces."""
