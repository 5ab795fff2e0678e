/** Who can open a playlist. Each change takes effect at once. */
import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { copy } from "../lib/feedback.js";
import { checkbox, field, formDialog } from "../lib/forms.js";
import { url } from "../lib/station.js";

/** Keeps `playlist.isPublic` and `.shareToken` up to date. Resolves when the dialog closes. */
export function sharePlaylist(playlist) {
  const path = `/api/playlists/${playlist.id}`;
  const link = h(".stack.tight");
  const problem = h("p.notice.error", { role: "alert", hidden: true });

  const changing = (change) => async () => {
    problem.hidden = true;
    try {
      await change();
    } catch (error) {
      fill(problem, error.message).hidden = false;
    }
    draw();
  };
  const makeLink = changing(async () => Object.assign(playlist, await api("POST", `${path}/share`)));
  const endLink = changing(async () => {
    await api("DELETE", `${path}/share`);
    playlist.shareToken = null;
  });
  const onchange = changing(async () => {
    const isPublic = listed.control.checked;
    await api("PATCH", path, { isPublic });
    playlist.isPublic = isPublic;
  });
  const listed = checkbox("List it for everyone on the Playlists page", { onchange });
  const button = (style, onclick, ...label) => h(`button${style}`, { type: "button", onclick }, label);

  function draw() {
    const hadFocus = link.contains(document.activeElement);
    const address = location.origin + url(`/playlists/shared/${playlist.shareToken}`);
    const hint = "Anyone with the link can listen and save a copy. They cannot change yours.";
    listed.control.checked = playlist.isPublic;
    if (playlist.shareToken) {
      fill(
        link,
        field("Link", { value: address, readonly: true, hint, onfocus: ({ target }) => target.select() }),
        h(".cluster", button(".primary.small", () => copy(address), "Copy link"), button(".small", makeLink, "Replace it"), button(".small", endLink, "Turn it off")),
      );
    } else {
      fill(link, h(".cluster", button(".primary", makeLink, icon("link"), "Make a link")), h("small", hint));
    }
    if (hadFocus) link.querySelector("button").focus();
  }

  draw();
  return formDialog({ title: "Share this playlist", body: [link, listed, problem] });
}
