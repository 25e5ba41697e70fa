"""The search that `optimization` and `antenna` share: candidates, their scores, and the verified answer."""
