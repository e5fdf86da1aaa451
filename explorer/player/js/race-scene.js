import { countWhile } from "./dom.js";
import { Scene, unpack } from "./scene.js";

/** The value in force after `stop` evaluations, of a list of changes as race_payload.py writes it. */
export function valueAt({ at, values }, stop) {
  return values[countWhile(at.length, (index) => at[index] <= stop) - 1];
}

/**
 * A race as Python computed it, with what `Playback` asks of a scene. A stop is a number of evaluations,
 * a block is the stretch between two marks of the clock, and the stops to go on to are changes of leader.
 */
export class RaceScene {
  static async read(data) {
    return new RaceScene(await unpack(data));
  }

  constructor(fields) {
    Object.assign(this, fields);
    this.picture = new Scene(fields.picture, fields.backdrop);
    this.thinning = this.starts.slice(1).fill(1);
    this.count = this.starts.at(-1);
    this.accepted = this.headline.at.slice(1);
  }

  blockOf(stop) {
    return countWhile(this.thinning.length, (index) => this.starts[index] <= stop);
  }

  acceptedBy(stop) {
    return countWhile(this.accepted.length, (index) => this.accepted[index] <= stop);
  }

  stopAt(mark) {
    return mark === "end" ? this.count : Number(mark);
  }
}
