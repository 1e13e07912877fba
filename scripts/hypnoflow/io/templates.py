"""Standard images that a config may name, and that come with nilearn, so that nothing is downloaded."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from hypnoflow.core.settings import File

_MNI_FILE = "mni_icbm152_{}_tal_nlin_sym_09a_converted.nii.gz"
_MNI_KINDS = {"mni152": "t1", "mni152-gm": "gm"}
MNI_FILES = {name: _MNI_FILE.format(kind) for name, kind in _MNI_KINDS.items()}


def mni_file(kind: str) -> Path:
    """Return the template's image (`t1`), or its map of grey (`gm`) or white matter (`wm`)."""
    package = find_spec("nilearn")  # importing it would take seconds
    if package is None or package.origin is None:
        raise ValueError("mni152 comes with nilearn, which is not installed")
    return Path(package.origin).parent / "datasets" / "data" / _MNI_FILE.format(kind)


def template_title(file: Path) -> str:
    """Return the name by which a methods text knows a template."""
    is_mni = file.name == MNI_FILES["mni152"]
    return "the symmetric ICBM152 2009a template, as shipped with nilearn," if is_mni else file.name


def _or_named(name: str) -> BeforeValidator:
    """Return the validator that turns this name into its file, and leaves other values alone."""

    def resolve(value: Any) -> Any:
        if not isinstance(value, str) or not value.casefold().startswith("mni") or set(value) & set("./\\"):
            return value
        if value.casefold() != name:
            raise ValueError(f"expected a file or the name {name}, got '{value}'")
        return mni_file(_MNI_KINDS[name])

    return BeforeValidator(resolve)


TemplateFile = Annotated[File, _or_named("mni152")]
GreyMatterFile = Annotated[File, _or_named("mni152-gm")]
