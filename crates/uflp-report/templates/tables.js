// Sorting and selecting in the tables of sites, and the list of customers.

const MAX_LISTED = 200;
const siteRows = [...document.querySelectorAll("tr[data-site]")];
const rank = (customer) => (plan.hasCosts ? customer.cost : (customer.distance ?? Number.MAX_VALUE));
const rankAll = () => [...customers].sort((one, other) => rank(other) - rank(one));
let ranked = rankAll();
document.addEventListener("plan", () => (ranked = rankAll()));

function listCustomers() {
  const wanted = byId("search").value.trim().toLowerCase();
  const mentions = (place) => place.label.toLowerCase().includes(wanted);
  const matches = (customer) =>
    wanted ? mentions(customer) || mentions(customer.site) : !selected || customer.site === selected;
  const found = ranked.filter(matches);
  const hasDistances = customers.some((customer) => customer.distance !== null);
  const rows = found.slice(0, MAX_LISTED).map((customer) => {
    const numbers = [
      ...(plan.hasDemands ? [formatAmount(customer.demand)] : []),
      ...(hasDistances ? [formatDistance(customer.distance)] : []),
      ...(plan.hasCosts ? [formatCost(customer.cost)] : []),
    ];
    const row = element("tr", "");
    row.append(element("td", customer.label), element("td", customer.site.label));
    row.append(...numbers.map((text) => element("td", text, "number")));
    return row;
  });
  byId("customers").tBodies[0].replaceChildren(...rows);
  const whose = selected && !wanted ? ` served by ${selected.label}` : "";
  const first = plan.hasCosts ? "costliest" : "farthest";
  byId("found").textContent = `${rows.length} of ${formatAmount(found.length)}${whose}, the ${first} first`;
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const isRising = heading.ariaSort !== "ascending";
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = isRising ? "ascending" : "descending";
  const text = (row) => row.cells[heading.cellIndex][heading.cellIndex ? "lastChild" : "firstChild"]?.textContent ?? "";
  const value = (row) => (text(row) ? parseFloat(text(row).replaceAll(",", "")) : Number.MAX_VALUE);
  const names = new Intl.Collator(undefined, { numeric: true });
  const compare = heading.cellIndex
    ? (one, other) => value(one) - value(other)
    : (one, other) => names.compare(text(one), text(other));
  for (const row of [...body.rows].sort((one, other) => (isRising ? compare(one, other) : compare(other, one))))
    body.append(row);
}

for (const heading of document.querySelectorAll("table.sites th")) heading.onclick = () => sortBy(heading);
for (const row of siteRows) {
  const site = sites[row.dataset.site];
  if (site.colour) row.cells[0].style.boxShadow = `inset 4px 0 ${site.colour}`;
  row.onclick = () => {
    select(site === selected ? null : site);
    map?.fit(selected?.isOpen ? [site, ...site.customers] : map.scene.places);
    if (selected) byId("map")?.scrollIntoView({ behavior: "smooth", block: "nearest" });
  };
}
document.addEventListener("selection", () => {
  for (const row of siteRows) row.classList.toggle("selected", sites[row.dataset.site] === selected);
  listCustomers();
});
byId("search").oninput = listCustomers;
listCustomers();
