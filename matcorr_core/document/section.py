"""An answer in reading order. The report, the workbook, the slides and the folder are renderings of a Document."""

from collections.abc import Callable
from dataclasses import dataclass

from matcorr_core.document.chart import Chart
from matcorr_core.document.heatmap import Heatmap
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.script import Script
from matcorr_core.document.table import Table
from matcorr_core.errors import InputError

Picture = Chart | Heatmap


@dataclass(frozen=True, eq=False)
class Section:
    """A heading with its sentences, pictures and tables.

    Attributes
    ----------
    sentences : tuple of str
        The finding first. It titles the slide of the first table.
    extras : tuple of Table or Picture
        These get a sheet or a file, but no room in the report or the slides.
    """

    title: str
    sentences: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    pictures: tuple[Picture, ...] = ()
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    extras: tuple[Table | Picture, ...] = ()

    @classmethod
    def attempted(cls, title: str, build: Callable[[], "Section"]) -> "Section":
        """The section that ``build`` gives, or one that says why these data or limits do not allow it."""
        try:
            return build()
        except InputError as error:
            return cls(title, warnings=(str(error),))

    @property
    def remarks(self) -> tuple[str, ...]:
        """Every sentence."""
        return (*self.sentences, *self.warnings, *self.notes)

    @property
    def contents(self) -> tuple[Table | Picture, ...]:
        """Every picture and table."""
        return (*self.pictures, *self.tables, *self.extras)


@dataclass(frozen=True, eq=False)
class Document:
    """All that one command, or one page's Export menu, hands on.

    Attributes
    ----------
    brief : Section
        What prints on the first page: its title is the answer, with a few sentences and up to three pictures.
    settings : Table
        The data's source and every choice.
    script : Script
        Its prefix starts the names of the report, the workbook, the slides and the study too.
    """

    title: str
    provenance: Provenance
    brief: Section
    sections: tuple[Section, ...]
    settings: Table
    script: Script

    def file_name(self, stem: str, extension: str) -> str:
        """The name of a file that covers the whole document."""
        return self.provenance.file_name(self.script.prefix + stem, extension)

    @property
    def findings(self) -> Table:
        """Every sentence as a row."""
        rows = [("Verdict", self.brief.title), *(("In brief", text) for text in self.brief.remarks)]
        said = {text for _, text in rows}
        rows += [(section.title, text) for section in self.sections for text in section.remarks if text not in said]
        return Table.of_rows(f"{self.script.prefix}verdict", self.title, ("Subject", "Finding"), rows)

    @property
    def contents(self) -> list[Table | Picture]:
        """Every picture and table, once."""
        items = {item.name: item for section in (*self.sections, self.brief) for item in section.contents}
        return [self.findings, *items.values(), self.settings]

    @property
    def pictures(self) -> list[Picture]:
        """Every picture, once."""
        return [item for item in self.contents if not isinstance(item, Table)]

    @property
    def warnings(self) -> list[str]:
        """What a reader of the files should be told, each under its section's title."""
        first_said: dict[str, str] = {}
        for section in self.sections:
            for warning in section.warnings:
                first_said.setdefault(warning, section.title)
        return [f"{title}: {warning}" for warning, title in first_said.items()]
