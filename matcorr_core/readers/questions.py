"""What the reader asks when a file can be read in more than one way."""

from collections.abc import Callable, Mapping, Sequence

from matcorr_core.errors import InputError
from matcorr_core.text import listing

_MOST_CHOICES_NAMED = 5


class Question(InputError):
    """Bad or ambiguous input that one keyword settles, so that a page can ask and a command can name its flag.

    Attributes
    ----------
    cause : str
        The place and what is unclear there.
    keyword : str
        The keyword of `read_panel` that settles it.
    choices : tuple of str
        Its possible values, the likeliest first.
    file : str
        The file that the answer is for; empty if it is for all of them.
    remedy : str
        The words that lead up to the keyword.
    """

    def __init__(
        self, cause: str, keyword: str, choices: Sequence[str], file: str = "", remedy: str = "Say which with"
    ) -> None:
        self.cause, self.keyword, self.choices, self.file, self.remedy = cause, keyword, tuple(choices), file, remedy
        super().__init__(self.worded(lambda keyword, choice: f"{keyword}={choice!r}"))

    def worded(self, setting: Callable[[str, str], str]) -> str:
        """The whole message, with each choice spelled by ``setting(keyword, choice)``."""
        settings = [setting(self.keyword, choice) for choice in self.choices[:_MOST_CHOICES_NAMED]]
        return f"{self.cause} {self.remedy} {' or '.join(settings)}."


class LabelQuestion(InputError):
    """Series that name no industry, such as tickers. ``labels`` settles it.

    Attributes
    ----------
    series : mapping of str to str
        Each series' name, and its country where the file tells.
    """

    def __init__(self, file: str, series: Mapping[str, str]) -> None:
        self.file, self.series = file, dict(series)
        self.cause = f"{file} names no industry for {listing(series)}."
        first, country = next(iter(series.items()))
        self.example = (first, country or "Japan", "Banks")
        super().__init__(
            f"{self.cause} Give the series to use a country and an industry, "
            f"as in labels={{{first!r}: {self.example[1:]!r}}}."
        )
