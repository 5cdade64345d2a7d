import ast
from pathlib import Path

import pytest

import jointfe

# A package may import only from those after it.
LAYERS = ["cli", "studies", "post", "design", "mesh", "solver", "materials", "case"]
SOURCE = Path(jointfe.__file__).parent


@pytest.mark.parametrize("layer", [name for name in LAYERS if (SOURCE / name).is_dir()])
def test_imports_point_down(layer):
    above = {f"jointfe.{name}" for name in LAYERS[: LAYERS.index(layer)]}
    for path in (SOURCE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                used = {".".join((prefix + a.name).split(".")[:2]) for a in node.names}
                assert not used & above, path


@pytest.mark.parametrize("name", jointfe.__all__)
def test_every_public_name_loads_and_is_documented(name):
    value = getattr(jointfe, name)
    assert value.__name__ == name
    assert value.__doc__
