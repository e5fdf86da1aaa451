import { el } from "./dom.js";
import { Player } from "./player.js";
import { RacePlayer } from "./race-player.js";
import { RaceScene } from "./race-scene.js";

/** The exported race, under the player's heading and its statement of the problem. */
async function playRaceOffline({ race: data, theme }) {
  const scene = await RaceScene.read(data);
  const player = new Player({ fills: true, onToggle: () => {}, onView: () => race.invalidate() });
  const race = new RacePlayer(player);
  player.hidden = true;
  player.root.classList.add("racing");
  player.slots.toggles.remove();
  player.slots.main.append(el("section.race.column", {}, race.element));
  document.body.append(player.root);
  player.setView({ theme });
  player.show(scene.picture, "0");
  race.setShown(true);
  race.begin(scene);
}

playRaceOffline(JSON.parse(document.getElementById("scenes").textContent));
