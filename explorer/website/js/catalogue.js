function sorted(query) {
  const pairs = new URLSearchParams(query);
  pairs.sort();
  return String(pairs);
}

/**
 * The answers of catalogue.py. It reads no link itself: it only knows again those that Python has read.
 * `load` gives the text that has a name.
 */
export class Catalogue {
  constructor(index, load) {
    this.index = index;
    this.load = load;
    this.queries = new Map(Object.entries(index.queries).map(([query, n]) => [sorted(query), n]));
    this.mark = new RegExp(`^(?:${index.mark})$`);
    this.foreign = new RegExp(`^(?:${index.foreign})$`);
  }

  /** The message that answers `request`, or null. `showing` has the `address` and `race` of the run on show. */
  async answer({ kind, id, query, format }, showing) {
    if (kind === "link" || kind === "change") return this.#shown(query, id);
    if (!showing) return null;
    const race = this.index.races[showing.race];
    const ofRace = { race: race?.race, "export-race": format === "csv" && race?.csv };
    const name = Object.hasOwn(ofRace, kind) ? ofRace[kind] : this.#entry(showing.address)?.[kind];
    return name ? { kind: "done", text: await this.load(name) } : null;
  }

  #entry(query) {
    return this.index.entries[this.queries.get(sorted(query))];
  }

  async #shown(query, id) {
    const [view, rest] = [{}, []];
    for (const [key, text] of new URLSearchParams(query)) {
      const readings = Object.hasOwn(this.index.views, key) ? this.index.views[key] : {};
      if (key === "at" && this.mark.test(text)) view.at = text;
      else if (Object.hasOwn(readings, text)) view[key] = readings[text];
      else if (!this.foreign.test(key)) rest.push([key, text]);
    }
    const step = { lesson: view.lesson, step: view.step ?? 1, answer: Number(view.answer ?? false) };
    const named = rest.some(([key]) => key === "preset" || key === "v");
    const entry = this.#entry(view.lesson && !named ? [...Object.entries(step), ...rest] : rest);
    if (!entry) return null;
    const [head, scene, backdrop] = await Promise.all(
      [entry.head, entry.scene, entry.backdrop].map(this.load),
    );
    const fields = { ...JSON.parse(head), id };
    fields.state.view = view;
    const { address, race } = entry;
    return { kind: "shown", address, race, shown: `[${JSON.stringify(fields)},${scene}]`, backdrop };
  }
}
