/** Posting a play of the air log, in one click. */
import { api } from "../lib/api.js";
import { toast } from "../lib/feedback.js";
import { url } from "../lib/station.js";
import { actOnPost, forMembers } from "./social.js";

const posted = new Set();

export const postPlay = forMembers(async ({ id, trackId, artist, title }) => {
  if (posted.has(id)) return toast("You have already posted that.");
  posted.add(id);
  const name = [artist, title].filter(Boolean).join(" - ").slice(0, 500).toWellFormed();
  try {
    const { eId, img } = await playable(trackId, name);
    await actOnPost("insert", { eId, img, name });
  } catch (error) {
    posted.delete(id);
    throw error;
  }
  toast("Posted to your profile, where you can add a note.");
});

/** With nothing to play, the post leads to whatever else the community has by that name. */
function playable(trackId, name) {
  if (trackId) return api("POST", "/api/v1/community/link", { trackId });
  const q = encodeURIComponent(name.slice(0, 150).toWellFormed());
  return { eId: `${location.origin}${url("/community/search")}?q=${q}` };
}
