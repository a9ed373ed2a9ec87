"""The record of how one file was read."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Guess:
    """The value that a keyword took, detected or given, and the others that this file allows."""

    value: str
    choices: tuple[str, ...] = ()


@dataclass
class FileReport:
    """What was decided about a file, by the keyword that overrides it, and what was converted or left out."""

    name: str
    guesses: dict[str, Guess] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    frequencies: set[str] = field(default_factory=set)
    #: The country and industry of each series that goes by a name or a ticker.
    series: dict[str, tuple[str, str]] = field(default_factory=dict)

    def guess(self, keyword: str, value: str, choices: Iterable[str] = ()) -> None:
        """Record a decision. Tables of one file that were read differently are listed together."""
        earlier = self.guesses.get(keyword)
        if earlier and value not in earlier.value.split(", "):
            value = f"{earlier.value}, {value}"
        elif earlier:
            return
        self.guesses[keyword] = Guess(value, tuple(choices))

    def note(self, text: str) -> None:
        """Record, once, something that the user should know."""
        if text not in self.notes:
            self.notes.append(text)

    @property
    def summary(self) -> str:
        """The layout and what the numbers are, such as ``Monthly returns in percent, wide layout.``"""
        value = {keyword: guess.value for keyword, guess in self.guesses.items()}
        kind = value["values"].replace("levels", "index levels or prices").replace("-", " ")
        unit = {"percent": " in percent", "decimal": " as decimals"}.get(value.get("unit", ""), "")
        return f"{' and '.join(sorted(self.frequencies)).capitalize()} {kind}{unit}, {value['layout']} layout."
