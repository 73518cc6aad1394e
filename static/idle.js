// Warns before an idle session ends, and keeps what was typed until its owner is back.
//
// The server decides when the session ends, so work in another tab counts too.

const WARN_SECONDS = 120;
const RETRY_SECONDS = 10;
const DRAFT = "draft";
const TYPED = "input[type=text], input[type=number], input[type^=date], input[type=email], textarea";

const warning = document.getElementById("idle");
const keepAlive = warning.querySelector("form");
const account = warning.dataset.account;
const limit = Number(warning.dataset.limit);
const notice = Math.min(WARN_SECONDS, limit / 2);
let timer;
let stayedAt = performance.now();

// The draft stays in this tab. It is gone when the tab closes, or when anyone signs in there.
export function leaveFor(address) {
  // A page that asks for confirmation holds what was typed in hidden fields.
  const typed = fields(`${TYPED}, input[type=hidden]`).filter((field) => field.value);
  if (typed.length) {
    const values = Object.fromEntries(typed.map((field) => [field.id, field.value]));
    sessionStorage.setItem(DRAFT, JSON.stringify({ account, path: location.pathname, values }));
  }
  location.assign(address);
}

function fields(kinds) {
  return [...document.querySelectorAll(kinds)].filter((field) => field.id);
}

function restore() {
  const draft = JSON.parse(sessionStorage.getItem(DRAFT));
  sessionStorage.removeItem(DRAFT);
  if (draft?.account !== account || !draft.path.startsWith(location.pathname)) return;
  const found = fields(TYPED).filter(({ id, value }) => (draft.values[id] ?? value) !== value);
  for (const field of found) field.value = draft.values[field.id];
  document.getElementById("restored").hidden = !found.length;
}

async function ask({ active = false } = {}) {
  let wait = RETRY_SECONDS;
  try {
    const headers = active ? {} : { "X-Refresh": "1" };
    const answer = await fetch(keepAlive.action, { headers });
    if (answer.redirected) {
      const door = new URL(answer.url);
      door.searchParams.set("next", location.pathname + location.search);
      return leaveFor(door);
    }
    const { left } = await answer.json();
    const remaining = active ? limit : left;
    warning.hidden = remaining > notice;
    wait = warning.hidden ? remaining - notice : Math.min(remaining, RETRY_SECONDS);
  } catch {
    // Tried again below.
  }
  clearTimeout(timer);
  timer = setTimeout(ask, (wait + 0.2) * 1000);
}

function stay() {
  stayedAt = performance.now();
  ask({ active: true });
}

keepAlive.addEventListener("submit", (event) => {
  event.preventDefault();
  // Other scripts take a submission to mean that the page is being left.
  event.stopPropagation();
  stay();
});
document.addEventListener("input", () => {
  if (!warning.hidden || (performance.now() - stayedAt) / 1000 > limit / 10) stay();
});

timer = setTimeout(ask, (limit * 1000) / 3);
restore();
