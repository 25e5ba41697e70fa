"""The error that the commands raise for what is not a fault of the request."""


class CommandError(Exception):
    """A command cannot go on. The message says what to do."""
