// Counts down on the server's clock. The computer's own date and time are never read.

const TICK_MS = 200;
const URGENT_MS = 5 * 60 * 1000;
const ends = new WeakMap();

// `askedAt` is when the page was requested. The server read its clock after that, so the
// countdown errs toward showing less time than there is.
export function startCountdowns(askedAt) {
  for (const timer of document.querySelectorAll("[data-until]")) {
    if (!ends.has(timer)) {
      ends.set(timer, askedAt + Date.parse(timer.dataset.until) - Date.parse(timer.dataset.now));
    }
  }
  draw();
}

function draw() {
  for (const timer of document.querySelectorAll("[data-until]")) {
    const left = Math.max(0, ends.get(timer) - performance.now());
    const seconds = Math.floor(left / 1000);
    timer.textContent = [seconds / 3600, (seconds / 60) % 60, seconds % 60]
      .map((part) => String(Math.floor(part)).padStart(2, "0"))
      .join(":");
    timer.classList.toggle("urgent", left < URGENT_MS);
    if (left === 0 && !timer.dataset.ended) {
      timer.dataset.ended = "true";
      // A moment later, so that the server agrees that the time is up.
      setTimeout(() => document.dispatchEvent(new Event("countdown-ended")), 500);
    }
  }
}

setInterval(draw, TICK_MS);
