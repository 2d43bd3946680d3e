"""The errors that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message says where the fault is and what it is."""


class FieldError(InputError):
    """One field holds a value that it must not. Readers add the file and the line."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field, self.cause = field, cause

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}"
