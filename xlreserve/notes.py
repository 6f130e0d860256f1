"""What the user is told beside the numbers."""

from typing import Literal, NamedTuple


class Note(NamedTuple):
    """How the input was read, or a convention that was applied.

    `Info` describes; `Warning` means that a convention changed a number or that a figure needs
    care. `origin` and `age` are positions in the triangle, and place the note in a table's Note
    column. The message is a whole sentence that need not repeat the place.
    """

    level: Literal["Info", "Warning"]
    message: str
    origin: int | None = None
    age: int | None = None
