"""JSON files, in which steps hand on their small results."""

import json
from pathlib import Path
from typing import Any


def read_json(file: Path) -> Any:
    return json.loads(file.read_text(encoding="utf-8"))


def write_json(file: Path, content: Any) -> None:
    """Write the content as JSON. NumPy's arrays and numbers become lists and plain numbers."""
    file.write_text(json.dumps(content, default=lambda value: value.tolist()), encoding="utf-8")
