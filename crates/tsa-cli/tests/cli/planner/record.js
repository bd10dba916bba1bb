// Runs a probe on the page, and writes down what it saw.
async function record(probe) {
  const seen = { errors };
  try {
    await probe(seen);
  } catch (error) {
    errors.push(String(error));
  }
  seen.hacked = "hacked" in window;
  seen.foreignElements = document.querySelectorAll("img, svg:not(.chart svg), [onmouseover], [onload]").length;
  seen.overflows = document.documentElement.scrollWidth > innerWidth;
  const notes = Object.assign(document.createElement("script"), { type: "text/plain", id: "seen" });
  notes.textContent = JSON.stringify(seen).replaceAll("<", "\\u003c");
  document.body.append(notes);
}
