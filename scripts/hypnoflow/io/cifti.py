"""Read CIFTI headers quickly, by caching them.

Parsing a dense header takes 0.3 s, and the runs of a study share the same one.
"""

import re
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import nibabel
from nibabel.arrayproxy import ArrayProxy
from nibabel.cifti2.parse_cifti2 import Cifti2Extension

from hypnoflow.io.positions import Positions, of_cifti

_PROVENANCE = re.compile(rb"<MetaData>.*?</MetaData>", re.DOTALL)


class Cifti(NamedTuple):
    """An opened CIFTI file whose values are not yet read."""

    rows: Any
    """The file's first axis as nibabel gives it, which holds times or maps."""
    positions: Positions
    dataobj: Any
    """A proxy for the values on disk, shape (n_rows, n_positions)."""


def open_cifti(path: Path) -> Cifti | None:
    """Read the header of a CIFTI file. Return None if the file is an image of another kind."""
    with path.open("rb") as file:
        if not nibabel.Nifti2Header.may_contain_header(file.read(nibabel.Nifti2Header.sizeof_hdr)):
            return None
        file.seek(0)
        header: Any = nibabel.Nifti2Header.from_fileobj(file, check=False)
    xml = next((one.content for one in header.extensions if isinstance(one, Cifti2Extension)), None)
    if xml is None:
        return None
    rows, positions = _axes(_PROVENANCE.sub(b"", xml))
    stored = ArrayProxy(str(path), header, mmap=False)
    return Cifti(rows, positions, stored.reshape((len(rows), len(positions.names))))


@lru_cache(16)
def _axes(xml: bytes) -> tuple[Any, Positions]:
    header: Any = Cifti2Extension.from_bytes(xml).get_object()
    return header.get_axis(0), of_cifti(header.get_axis(1))
