"""What stands in the beam: the shadows of the subreflector, the feed and the struts."""
