/** Sending an episode's file straight to storage, in parts. The same file resumes after a reload. */
import { ApiError } from "../lib/api.js";
import { remembered } from "../lib/station.js";
import { isPassing } from "../library/transfer.js";
import { pause, teal } from "./teal.js";

const MOST_FAILURES = 8;
const PART_MS = 10 * 60_000;

export async function sendAudio(episodeId, file, signal, onProgress) {
  const path = `/episodes/${episodeId}/directupload`;
  const key = `episode-upload ${episodeId} ${file.size} ${file.lastModified} ${file.name}`;
  for (let failures = 0; ; ) {
    const id = remembered.get(key);
    try {
      signal.throwIfAborted();
      let upload = await (id ? teal("GET", `${path}?id=${id}`) : teal("POST", path, { filename: file.name, size: file.size }));
      remembered.set(key, upload.id);
      for (; upload.parts.length; upload = await teal("GET", `${path}?id=${upload.id}`)) {
        let { received } = upload;
        for (const part of upload.parts) {
          onProgress(received / file.size);
          await put(part.url, file.slice(part.offset, part.offset + part.size), signal);
          received += part.size;
          failures = 0;
        }
      }
      await teal("POST", `${path}?id=${upload.id}`);
      return remembered.set(key, null);
    } catch (error) {
      signal.throwIfAborted();
      if (id && error.status === 404) remembered.set(key, null);
      else if (!isPassing(error) || ++failures > MOST_FAILURES) throw error;
      else await pause(2 ** failures / 4);
    }
  }
}

async function put(url, body, signal) {
  const either = AbortSignal.any([signal, AbortSignal.timeout(PART_MS)]);
  const response = await fetch(url, { method: "PUT", body, signal: either }).catch(() => null);
  if (!response?.ok) throw new ApiError("The upload was cut off. Choose the same file again to carry on.", 0);
}
