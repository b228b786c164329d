"""The failures that a user sees as one message instead of a traceback."""

CHECK_HINT = "Run 'terrainview info --check' for a report on the driver."


class InputError(ValueError):
    """Bad input. The message names the file or key, the cause and the mend. Exit code 2."""


class MachineError(RuntimeError):
    """A fault of the environment, such as no display or no OpenGL 3.3. Exit code 1."""


class CheckFailed(Exception):
    """A figure is beyond the limit that the user set. Exit code 3."""
