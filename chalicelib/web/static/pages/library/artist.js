import { artwork, fill, h, icon } from "../../lib/dom.js";
import { emptyState } from "../../lib/feedback.js";
import { count } from "../../lib/format.js";
import { refresh } from "../../lib/router.js";
import { can } from "../../lib/station.js";
import { editArtist } from "../../library/editing.js";
import { merge } from "../../library/merging.js";
import { albumTile, section } from "../../library/tiles.js";
import { coverUrl } from "../../player/tracks.js";

export default function mount(main) {
  const page = main.querySelector("#artist");
  const artist = JSON.parse(page.dataset.artist);
  const { albums, appearsOn } = artist;
  const pictured = albums.find((album) => album.cover);
  const facts = [albums.length && count(albums.length, "album"), appearsOn.length && count(appearsOn.length, "appearance")];
  const tools = [
    h("button", { onclick: () => editArtist(artist, refresh) }, icon("edit"), "Edit"),
    h("button", { onclick: () => merge("artist", artist) }, icon("link"), "Merge"),
  ];
  fill(
    page,
    h(
      "header.sleeve",
      artwork(pictured && coverUrl(pictured, "large"), artist.name, ".large.round", "person"),
      h(
        ".stack",
        h("p.eyebrow", "Artist"),
        h("h1", artist.name),
        h("p.muted", facts.filter(Boolean).join(" · ")),
        artist.pronunciation && h("p.muted", `Say: ${artist.pronunciation}`),
        can("staff") && h(".cluster", tools),
      ),
    ),
    albums.length > 0 && section("Albums", h("ul.tiles", albums.map((album) => albumTile(album, String(album.year ?? count(album.trackCount, "track")))))),
    appearsOn.length > 0 && section("Appears on", h("ul.tiles", appearsOn.map((album) => albumTile(album)))),
    !albums.length && !appearsOn.length && emptyState("disc", "Nothing of theirs is in the library now."),
  );
}
