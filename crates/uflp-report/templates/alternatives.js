// Flipping between the best sets of sites, on the map and in the list of customers.

const alternativeRows = [...document.querySelectorAll("#alternatives tbody tr")];
const alternativeButtons = [...document.querySelectorAll("#flip button")];

function flipTo(index) {
  showPlan(index);
  alternativeRows.forEach((row, at) => row.classList.toggle("selected", at === index));
  alternativeButtons.forEach((button, at) => (button.ariaPressed = at === index));
  for (const note of document.querySelectorAll(".shown-plan")) note.textContent = index ? `: alternative ${index + 1}` : "";
  select(null);
}

for (const marks of [alternativeRows, alternativeButtons])
  marks.forEach((mark, index) => (mark.onclick = () => flipTo(index)));
if (alternativeRows.length) flipTo(0);
