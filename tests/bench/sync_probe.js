// Notes what a page is playing, by the machine's true clock.
const trueTime = () => (performance.timeOrigin + performance.now()) / 1000;
const probe = (window.probe = { samples: [], interruptions: [] });
let heard = null;

document.addEventListener("playing", ({ target }) => (heard = target), true);
for (const name of ["seeking", "waiting"]) {
  document.addEventListener(name, ({ target }) => target === heard && probe.interruptions.push(trueTime()), true);
}
setInterval(() => {
  if (!heard) return;
  const rate = heard.paused || heard.seeking ? 0 : heard.playbackRate;
  probe.samples.push([trueTime(), decodeURIComponent(heard.src).split("/").pop(), heard.currentTime, rate]);
}, 40);
