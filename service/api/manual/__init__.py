"""The manual: the Markdown of docs/, with the parts that the code itself can state, as HTML."""
