"""One module for each `type` of feed, named after it. Its `build(spec)` gives the `FeedModel`."""
