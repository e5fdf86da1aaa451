"""What js/compile.js runs on Pyodide, for bytecode.py."""

import io
import marshal
import zipfile
from importlib.util import MAGIC_NUMBER, source_hash
from pathlib import PurePosixPath

#: Type stubs, and files for building C extensions.
UNUSED = (".pyi", ".pxd", ".h", ".a")
#: The flags of a .pyc that is not to be checked against a source (PEP 552).
UNCHECKED = (1).to_bytes(4, "little")


def compile_archive(data: bytes, is_standard: bool) -> bytes:
    """A zip file with a .pyc in place of each .py, and without what never runs in a browser."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as archive:
        for name in source.namelist():
            path, contents = PurePosixPath(name), source.read(name)
            if name.endswith("/") or path.suffix in UNUSED or "tests" in path.parts:
                continue
            if path.suffix == ".py":
                # The standard library does without its docstrings, but Pyodide's own part of it reads them.
                level = 2 if is_standard and "pyodide" not in path.parts[0] else 0
                code = compile(contents, name, "exec", dont_inherit=True, optimize=level)
                contents = MAGIC_NUMBER + UNCHECKED + source_hash(contents) + marshal.dumps(code)
                name += "c"
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
