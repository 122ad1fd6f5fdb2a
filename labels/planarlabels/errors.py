"""The errors that a user can cause. The command prints each as one line and exits 2."""


class PlanarLabelsError(Exception):
    """Base of every error raised on purpose by this package."""


class InputError(PlanarLabelsError, ValueError):
    """A graph, file or argument is wrong; the message names the cause."""


class LimitError(InputError):
    """The input is past one of the stated limits."""


def type_name(value: object) -> str:
    """For messages. It names the package, since networkx and others have a Graph too."""
    package = type(value).__module__.partition(".")[0]
    return type(value).__name__ if package == "builtins" else f"{package}.{type(value).__name__}"
