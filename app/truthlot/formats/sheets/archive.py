"""The zipped XML that .xlsx and .ods files are made of."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse, parse

from truthlot.formats.limits import ReadLimits, within

_MOST_PARTS = 10_000


class Archive:
    """Refuses at once an archive that would unpack past the limits."""

    def __init__(self, data: bytes, limits: ReadLimits) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.names = set(self._zip.namelist())
        within(len(self.names), _MOST_PARTS, "parts in the workbook")
        xml = [name for name in self.names if name.endswith((".xml", ".rels"))]
        self._parts = {name: self._zip.getinfo(name) for name in xml}
        size = sum(part.file_size for part in self._parts.values())
        within(size, limits.unpacked_bytes, "bytes in the unpacked workbook")
        # An element costs far more memory than the few bytes that the shortest one takes.
        elements, most_elements = 0, limits.unpacked_bytes // 12
        for part in self._parts.values():
            # Only these are unpacked in small steps, and cannot outgrow their stated size.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with self._zip.open(part) as source:
                while chunk := source.read(2**16):
                    elements += chunk.count(b"<") - chunk.count(b"</")
                    within(elements, most_elements, "XML elements in the workbook")

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def tree(self, part: str) -> Element:
        with self._zip.open(self._parts[part]) as source:
            root: Element = parse(source).getroot()
        return root

    def stream(self, part: str, *events: str) -> Iterator[tuple[str, Element]]:
        """Each element of a large part as it ends, or at the events named."""
        with self._zip.open(self._parts[part]) as source:
            yield from iterparse(source, events or ("end",))


def local(name: str) -> str:
    """A name without its namespace, which differs between Strict and Transitional Open XML."""
    return name[name.find("}") + 1 :]
