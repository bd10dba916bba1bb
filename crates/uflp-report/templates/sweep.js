// Choosing a number of sites, on the slider, the curve or the table.

const MAX_NAMED = 30;
const countRows = [...document.querySelectorAll("tr[data-plan]")];
const dots = [...document.querySelectorAll(".chart .dot")];

function choose(index) {
  showPlan(index);
  byId("count").value = index;
  for (const marks of [countRows, dots]) marks.forEach((mark, at) => mark.classList.toggle("selected", at === index));
  for (const row of document.querySelectorAll("tr[data-site]"))
    row.classList.toggle("is-open", sites[row.dataset.site].isOpen);
  const open = sites.filter((site) => site.isOpen).map((site) => site.label);
  const more = open.length > MAX_NAMED ? ` and ${open.length - MAX_NAMED} more` : "";
  byId("chosen").textContent = `The plan with ${dots[index].textContent}`;
  byId("chosen-sites").textContent = `Open: ${open.slice(0, MAX_NAMED).join(", ")}${more}.`;
}

for (const marks of [countRows, dots]) marks.forEach((mark, index) => (mark.onclick = () => choose(index)));
if (byId("count")) {
  byId("count").oninput = () => choose(byId("count").valueAsNumber);
  byId("count").oninput();
}
