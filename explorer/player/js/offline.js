import { Player } from "./player.js";
import { Scene, unpack } from "./scene.js";

/** The exported page: one scene for each setting of the two toggles, all inside the file. */
async function playOffline({ variants, backdrops, first, theme }) {
  const scenes = new Map();
  const unpacked = await unpack(backdrops);
  const keyOf = ({ accelerated, integer }) => `${Number(accelerated)}${Number(integer)}`;
  for (const [key, variant] of Object.entries(variants)) {
    const { scene, backdrop, ending, cover, why } = await unpack(variant);
    if (scene) scenes.set(key, Object.assign(new Scene(scene, unpacked[backdrop]), { ending, cover, why }));
  }
  const player = new Player({
    fills: true,
    onToggle(toggles) {
      const key = keyOf(toggles);
      player.show(scenes.get(key) ?? player.playback.scene);
      if (!scenes.has(key)) player.notes.textContent = variants[key].refusal;
    },
  });
  document.body.append(player.root);
  const address = new URL(location.href);
  const embed = /^(1|true|yes|on)$/i.test(address.searchParams.get("embed"));
  address.searchParams.delete("embed");
  player.fullPage.href = address;
  player.setView({ theme, embed });
  player.begin(scenes.get(first));
}

playOffline(JSON.parse(document.getElementById("scenes").textContent));
