"""The search that `optimization` and `design` share: candidates, their scores, and the verified answer."""
