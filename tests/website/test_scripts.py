"""The modules are joined into one script, so a browser would find a missing name only when it is used."""

import re

import pytest

from explorer.website.bytecode import PACKAGE

pytestmark = pytest.mark.slow

IMPORT = re.compile(r'^import \{([^}]*)\} from "(\.[^"]+)";', re.MULTILINE)


@pytest.mark.parametrize("path", sorted(PACKAGE.glob("website/js/*.js")), ids=lambda path: path.name)
def test_each_name_that_is_imported_is_exported(path):
    for names, source in IMPORT.findall(path.read_text("utf-8")):
        exported = re.findall(
            r"(?m)^export (?:async )?\w+\*? (\w+)", (path.parent / source).read_text("utf-8")
        )
        assert set(re.findall(r"\w+", names)) <= set(exported)
