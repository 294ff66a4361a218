"""Messages that carry the places they name as data, so that the viewer can link to them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any, Self


@dataclass(frozen=True)
class Place:
    """What the `words` in a message point to.

    `lines` and `hertz` are the first and the last line, by index and by frequency, as far as each
    is known. `pair` and `label` name a response, and `result` the result to look at.
    """

    words: str
    lines: tuple[int, int] | None = None
    hertz: tuple[float, float] | None = None
    pair: tuple[int, int] | None = None
    label: str = ""
    result: str = ""


class Message(str):
    """A text that is made of `parts`: plain texts, places, and other messages."""

    parts: tuple[str | Place, ...]

    def __new__(cls, *parts: str | Place) -> Self:
        flat: list[str | Place] = []
        for part in (part for each in parts for part in getattr(each, "parts", [each])):
            if flat and isinstance(flat[-1], str) and isinstance(part, str):
                flat[-1] += part
            else:
                flat.append(part)
        text = "".join(each.words if isinstance(each, Place) else each for each in flat)
        message = super().__new__(cls, text)
        message.parts = tuple(flat)
        return message

    @classmethod
    def joined(cls, separator: str, items: Iterable[str | Place]) -> Self:
        return cls(*[part for each in items for part in (separator, each)][1:])

    @classmethod
    def from_stored(cls, parts: Iterable[str | dict[str, Any]]) -> Self:
        return cls(*(each if isinstance(each, str) else Place(**each) for each in parts))

    def stored(self) -> list[str | dict[str, Any]]:
        """Return the parts as plain values that JSON can hold."""
        return [each if isinstance(each, str) else asdict(each) for each in self.parts]

    def about(self, result: str) -> "Message":
        """Return the same text, with places that lie in the result of this name."""
        return Message(
            *(p if isinstance(p, str) else replace(p, result=result) for p in self.parts)
        )
