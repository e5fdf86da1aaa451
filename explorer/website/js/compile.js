// Run by Node.js beside Pyodide's files, for bytecode.py. It replaces each archive that is named by its bytecode.

import { readFileSync, writeFileSync } from "node:fs";

const [script, ...archives] = process.argv.slice(2);
const { loadPyodide } = await import("./pyodide.mjs");
// With a fixed seed, the same sources give the same bytes.
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
pyodide.runPython(readFileSync(script, "utf-8"));
const compileArchive = pyodide.globals.get("compile_archive");
for (const name of archives) {
  const data = pyodide.toPy(new Uint8Array(readFileSync(name)));
  writeFileSync(name, compileArchive(data, name === "python_stdlib.zip").toJs());
}
