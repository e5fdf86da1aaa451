// The web worker that runs worker.py. Its first message names its files, and the rest are python.js's tasks.

const SITE_PACKAGES = "import sysconfig; sysconfig.get_path('purelib')";
/** Of the progress shown while Python starts. */
const FETCHING_SHARE = 0.6;
let python = null;

async function start({ base, parts, archives, size, visit }) {
  const place = (name) => new URL(name, base).href;
  const ask = self.fetch.bind(self);
  let fetched = 0;
  function count(chunk, stream) {
    fetched += chunk.length;
    postMessage({ share: (FETCHING_SHARE * fetched) / size });
    stream.enqueue(chunk);
  }
  async function bytes(name) {
    const response = await ask(place(name));
    if (!response.ok) throw new Error(`${name} gave the status ${response.status}`);
    return new Response(response.body.pipeThrough(new TransformStream({ transform: count }))).arrayBuffer();
  }
  const [loader, module, wasm, library, lock, ...packages] = await Promise.all([
    import(place(parts.loader)),
    import(place(parts.module)),
    ...[parts.wasm, parts.library, parts.lock, ...archives].map(bytes),
  ]);
  // Pyodide asks for fixed names, needs a type that some hosts do not send, and would hang on a failed fetch.
  const headers = { "Content-Type": "application/wasm" };
  self.fetch = async (url) => new Response(String(url).endsWith(".wasm") ? wasm : library, { headers });
  const pyodide = await loader.loadPyodide({
    indexURL: place("."),
    createPyodideModule: module.default,
    lockFileContents: new TextDecoder().decode(lock),
    stderr: console.warn,
  });
  self.fetch = ask;
  postMessage({ share: (1 + FETCHING_SHARE) / 2 });
  const extractDir = pyodide.runPython(SITE_PACKAGES);
  for (const archive of packages) pyodide.unpackArchive(archive, "zip", { extractDir });
  return pyodide.pyimport("explorer.website.worker").Worker(visit);
}

function isWanted(ticket, share) {
  postMessage({ share });
  const request = new XMLHttpRequest();
  request.open("GET", ticket, false);
  try {
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

self.onmessage = async ({ data }) => {
  try {
    if (python) {
      const { request, showing, ticket } = data;
      postMessage({ answer: python.answer(request, showing, (share) => isWanted(ticket, share)) });
    } else {
      python = await start(data);
      postMessage({ ready: true });
    }
  } catch (error) {
    const reason = String(error.message ?? error).trim();
    postMessage({ failure: reason.split("\n").at(-1) || "no reason was given" });
  }
};
