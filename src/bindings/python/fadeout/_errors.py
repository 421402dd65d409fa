"""What bad and doubtful input raise."""


class InputError(ValueError):
    """The input is at fault. The message is the one that the program would print."""

    __module__ = "fadeout"


class InputWarning(UserWarning):
    """The input is valid, but may not mean what it seems to say."""

    __module__ = "fadeout"
