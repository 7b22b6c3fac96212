"""The errors that the package raises on purpose."""

TOO_LARGE_NOTE = "the numbers do not fit 64 bits, so the exact Python engine did the work"


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the file, the place and the cause."""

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
    """A method gave an answer that failed the check against the original problem."""


class NumbersTooLargeError(ArithmeticError):
    """The problem, scaled to whole numbers, could overflow the integers of the Fortran."""


class InputWarning(UserWarning):
    """A file was read in a way that its author may not have meant."""
