"""The same antenna installed at a site: noise, G/T and the link."""
