"""The errors that say why a problem cannot be solved. Each names an action, a register or a line."""


class ProblemError(ValueError):
    """The problem is malformed."""

    def __init__(self, place: str, cause: str) -> None:
        self.place = place
        self.cause = cause
        super().__init__(place, cause)

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class UnboundedError(ProblemError):
    """The objective is unbounded: for every plan there is a better one."""

    def __init__(self, place: str, cause: str = "makes the objective unbounded: no plan is best") -> None:
        super().__init__(place, cause)


class PrecisionError(ProblemError):
    """The numbers are too large for a floating-point solver to be exact."""


class PddlError(ProblemError):
    """The PDDL is malformed, or lies outside integer addition planning."""

    def __init__(self, source: str, place: str, cause: str) -> None:
        super().__init__(place, cause)
        self.source = source
        """The text that has the fault: `domain` or `problem`."""
        self.args = (source, place, cause)

    def __str__(self) -> str:
        return f"{self.source}, {super().__str__()}"


def place_of(action: str | None, register: str | None = None) -> str:
    """Returns the words by which an error names an action, the goal (`None`), or one of their registers."""
    owner = "goal" if action is None else f"action {action!r}"
    return owner if register is None else f"{owner}, register {register!r}"
