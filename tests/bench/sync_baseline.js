// The rule that Blastoise gives its clients: take each state's position as it arrives, and move
// only on a new track or when two seconds out.
const audio = document.body.appendChild(new Audio());
let loadedId;

function obey({ type, track, currentTimestamp, paused }) {
  if (type || !track) return;
  const isNew = track.id !== loadedId;
  if (isNew) audio.src = `/api/tracks/${encodeURIComponent((loadedId = track.id))}`;
  if (isNew || Math.abs(audio.currentTime - currentTimestamp) >= 2) audio.currentTime = currentTimestamp;
  if (paused) audio.pause();
  else audio.play().catch(() => {});
}

(function connect() {
  const socket = new WebSocket(`ws://${location.host}/api/channels/default/ws`);
  socket.onmessage = ({ data }) => obey(JSON.parse(data));
  socket.onclose = () => setTimeout(connect, 250);
})();
