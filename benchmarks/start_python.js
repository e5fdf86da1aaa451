// Milliseconds until a new worker of the site has loaded `files`, and until it has answered `query`, if given.
async ({ files, query }) => {
  const began = performance.now();
  const worker = new Worker(files.worker, { type: "module" });
  const ask = (message, part) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => {
        if (data.failure) reject(new Error(data.failure));
        else if (data[part]) resolve(data[part]);
      };
      worker.postMessage(message);
    });
  await ask({ ...files, base: document.baseURI }, "ready");
  const times = [performance.now() - began];
  if (!query) return times;
  const request = JSON.stringify({ kind: "link", query });
  const answer = await ask({ request, ticket: URL.createObjectURL(new Blob()) }, "answer");
  if (JSON.parse(answer).kind !== "shown") throw new Error(answer);
  return [...times, performance.now() - began];
};
