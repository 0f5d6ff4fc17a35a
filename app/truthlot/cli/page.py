"""The layout of reports. Commands import this late, since only reports need Rich."""

from collections.abc import Iterable, Mapping, Sequence

import typer
from rich.console import Console, RenderableType
from rich.segment import Segments
from rich.table import Table
from rich.text import Text

from truthlot.cli.terminal import shown


class Page:
    """A report on standard output: paragraphs, tables and facts, with a blank line between."""

    def __init__(self) -> None:
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._console.width = min(max(self._console.width, 40), 120)
        self._begun = False

    def paragraph(self, text: str, style: str = "") -> None:
        self._gap()
        self._print(Text(shown(text), style))

    def note(self, text: str) -> None:
        """A line that belongs to what is just above it."""
        self._print(Text(shown(text), "dim"))

    def command(self, text: str) -> None:
        """One line however long, so that it can be copied."""
        self._gap()
        self._print(Text(shown(text), "bold"), len(text))

    def table(
        self, texts: Mapping[str, Sequence[str]], numbers: Mapping[str, Sequence[str]]
    ) -> None:
        """Columns by heading. Texts wrap to fit the width, and numbers are never cut."""
        table = Table(box=None, pad_edge=False, header_style="bold underline")
        for heading in texts:
            table.add_column(heading, overflow="fold")
        for heading in numbers:
            table.add_column(heading, justify="right", no_wrap=True)
        needed = sum(max(map(len, [name, *cells])) + 2 for name, cells in numbers.items())
        for cells in zip(*texts.values(), *numbers.values(), strict=True):
            table.add_row(*map(shown, cells))
        self._gap()
        self._print(table, max(self._console.width, needed + 12 * len(texts)))

    def bullets(self, texts: Iterable[str]) -> None:
        if lines := [("-", text) for text in texts]:
            self.facts(lines, gap=1)

    def facts(self, facts: Iterable[tuple[str, str]], gap: int = 2) -> None:
        grid = Table.grid(padding=(0, gap))
        grid.add_column(style="bold", no_wrap=True)
        grid.add_column(overflow="fold")
        for label, text in facts:
            grid.add_row(label, shown(text))
        self._gap()
        self._print(grid)

    def _gap(self) -> None:
        if self._begun:
            self._console.print()
        self._begun = True

    def _print(self, part: RenderableType, width: int | None = None) -> None:
        options = self._console.options.update(width=width or self._console.width)
        with self._console.capture() as captured:
            self._console.print(Segments(self._console.render(part, options)), crop=False)
        typer.echo("\n".join(line.rstrip() for line in captured.get().splitlines()), color=True)
