"""The errors that the package raises on purpose."""

TOO_LARGE_NOTE = "the numbers do not fit 64 bits, so the exact Python engine did the work"


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the file, the place and the cause.

    Args:
        cause: What is wrong.
        source: The name of the file, if the fault is in one.
        line: The number of the line, from 1, if it is known.

    Example:
        >>> import pyharness
        >>> try:
        ...     pyharness.read("missing.lp")
        ... except pyharness.InputError as error:
        ...     print(error.source, error.line)
        missing.lp None
    """

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        place = [self.source, None if self.line is None else f"line {self.line}"]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


class SolverError(RuntimeError):
    """A method gave an answer that failed the check against the original problem.

    The answer is withheld. This is a fault of the method and not of the input, so try another one.

    Example:
        >>> import pyharness
        >>> try:
        ...     result = pyharness.solve("examples/workshop.lp")
        ... except pyharness.SolverError:
        ...     result = pyharness.solve("examples/workshop.lp", "balas")
    """


class NumbersTooLargeError(ArithmeticError):
    """The problem, scaled to whole numbers, could overflow the integers of the Fortran."""


class InputWarning(UserWarning):
    """A file was read in a way that its author may not have meant.

    The message names the file and the line. To refuse such files, make the warning an error.

    Example:
        >>> import warnings, pyharness
        >>> with warnings.catch_warnings(action="error", category=pyharness.InputWarning):
        ...     problem = pyharness.read("examples/workshop.lp")
    """
