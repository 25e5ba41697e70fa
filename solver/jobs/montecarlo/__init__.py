"""The workings of the `tolerance` job."""
