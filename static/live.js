// Keeps the parts of a page that are marked `data-live` up to date.
//
// The socket only says that something changed. The page then fetches itself and swaps those parts.
// It does the same whenever it may have missed a signal, so a lost socket costs only seconds.

import { startCountdowns } from "./countdown.js";
import { leaveFor } from "./idle.js";

const WITHOUT_SOCKET_MS = 5_000;
const WITH_SOCKET_MS = 60_000;
const PING_MS = 15_000;
const PAUSE_MS = 500;
const FETCH_MS = 15_000;

const main = document.getElementById("main");
// A page that answers a form may have no address at which it can be read again.
const source = document.querySelector("[data-live-from]")?.dataset.liveFrom ?? location.href;
let socket = null;
let refreshedAt = performance.now();
let refreshing = false;
let wanted = false;
let request = new AbortController();
let submittedAt = -Infinity;

// A part with a value in `data-live` is swapped only when that value changes.
function isCurrent(part, fresh) {
  if (part.dataset.live) return part.dataset.live === fresh.dataset.live;
  return gist(part) === gist(fresh);
}

// What a part says, less what differs from one answer to the next.
function gist(part) {
  const copy = part.cloneNode(true);
  copy.querySelectorAll("[name=csrfmiddlewaretoken], [data-until]").forEach((each) => each.remove());
  return copy.innerHTML;
}

// Whoever is at the keyboard stays on the same link or button, if it is still there.
function replace(part, fresh) {
  const held = part.contains(document.activeElement) && document.activeElement;
  part.replaceWith(fresh);
  if (!held) return;
  const aim = (each) => each.href ?? `${each.form?.getAttribute("action")} ${each.name} ${each.value}`;
  const twin = [...fresh.querySelectorAll(held.tagName)].find((each) => aim(each) === aim(held));
  twin?.focus({ preventScroll: true });
}

function swap(page) {
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (!fresh) continue;
    if (isCurrent(part, fresh)) {
      const timers = fresh.querySelectorAll("[data-until]");
      part.querySelectorAll("[data-until]").forEach((timer, at) => timer.replaceWith(timers[at]));
    } else {
      replace(part, fresh);
    }
  }
}

async function fetchAndSwap() {
  const mine = (request = new AbortController());
  const patience = setTimeout(() => mine.abort(), FETCH_MS);
  refreshedAt = performance.now();
  let reached = false;
  try {
    const options = { headers: { "X-Refresh": "1" }, signal: mine.signal };
    const answer = await fetch(source, options);
    if (answer.ok) {
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      // Signed out meanwhile. Left as it is, the page would pass for current.
      if (answer.redirected && !page.getElementById("navigation")) leaveFor(answer.url);
      swap(page);
      startCountdowns(refreshedAt);
    }
    reached = answer.status < 500;
  } catch {
    // Shown below, and tried again by the timer.
  }
  clearTimeout(patience);
  if (isLeaving()) wanted = true;
  else document.getElementById("offline").hidden = reached;
}

// A form that is on its way may change who is signed in. A refresh that crossed it would be
// taken for a stranger's, and its answer would clear the new cookie.
function isLeaving() {
  return performance.now() < submittedAt + FETCH_MS;
}

async function refresh() {
  wanted = true;
  if (refreshing) return;
  refreshing = true;
  while (wanted) {
    if (!isLeaving()) {
      wanted = false;
      await fetchAndSwap();
    }
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  }
  refreshing = false;
}

function connect(failures = 0) {
  const address = new URL("/ws/updates/", location.href);
  address.protocol = location.protocol === "https:" ? "wss:" : "ws:";
  if (main.dataset.socketPort) address.port = main.dataset.socketPort;
  const opened = (socket = new WebSocket(address));
  let heard = true;

  // A socket can die without closing. One that lets a ping go unanswered is given up.
  const pings = setInterval(() => {
    if (!heard || opened.readyState !== WebSocket.OPEN) return giveUp();
    heard = false;
    opened.send("ping");
  }, PING_MS);

  function giveUp() {
    clearInterval(pings);
    opened.onopen = opened.onclose = opened.onmessage = null;
    opened.close();
    socket = null;
    // The server closes the socket of someone who is suspended or signed out.
    if (main.dataset.socket === "open") refresh();
    main.dataset.socket = "lost";
    // At random, so that a thousand pages do not all come back in the same instant.
    const wait = Math.min(1000 * 2 ** failures, 15_000) * (0.5 + Math.random());
    setTimeout(() => connect(failures + 1), wait);
  }

  opened.onopen = () => {
    failures = 0;
    main.dataset.socket = "open";
    refresh();
  };
  opened.onmessage = (message) => {
    heard = true;
    if (JSON.parse(message.data).event === "changed") refresh();
  };
  opened.onclose = giveUp;
}

setInterval(() => {
  const sound = socket?.readyState === WebSocket.OPEN && document.getElementById("offline").hidden;
  const due = refreshedAt + (sound ? WITH_SOCKET_MS : WITHOUT_SOCKET_MS);
  if (!document.hidden && performance.now() > due) refresh();
}, 1000);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
document.addEventListener("countdown-ended", refresh);
document.addEventListener("submit", () => {
  submittedAt = performance.now();
  request.abort();
});

startCountdowns(performance.getEntriesByType("navigation")[0]?.requestStart ?? 0);
connect();
