"""What the package raises, and warns with."""


class ResultError(Exception):
    """A result lacks what is asked of it, or one of its files is damaged."""


class RunError(Exception):
    """A run did not finish. The text is the program's own message.

    `status` is 1 for a failure, 2 for bad input, and 3 for a stop with a checkpoint.
    """

    def __init__(self, message: str, status: int = 1, log: str = ""):
        super().__init__(message)
        self.status = status
        self.log = log


class RunWarning(UserWarning):
    """A doubt that a finished run has about its result."""
