// The plans' data, and what the map and the tables share. Users' text only ever goes into textContent.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const sites = plan.sites.map(([label, position, name, capacity, isCurrent, reach]) => ({
  label,
  position,
  name,
  capacity,
  isCurrent,
  reach,
}));
const homes = plan.customers.map(([label, position]) => ({ label, position }));
// Stands in for the site of those who have none.
const nobody = { label: plan.leftOutName };
// Those of the plan that is shown, where a split customer counts once for each share.
let customers = [];
let farthest = null;

function showPlan(index) {
  const shown = plan.plans[index] ?? { sites: [], parts: [] };
  for (const site of [...sites, nobody]) Object.assign(site, { isOpen: false, change: "", customers: [] });
  for (const [site, isOpen, count, demand, cost, change] of shown.sites)
    Object.assign(sites[site], { isOpen, count, demand, cost, change });
  customers = shown.parts.map(([customer, site, share, demand, distance, cost]) => {
    const home = homes[customer];
    const percent = Math.max(0.1, Math.min(99.9, Math.round(share * 1000) / 10));
    const label = share < 1 ? `${home.label} · ${percent}%` : home.label;
    return { ...home, home, label, site: sites[site] ?? nobody, demand, distance, cost };
  });
  for (const customer of customers) customer.site.customers.push(customer);
  farthest = customers.find((customer) => customer.home === homes[shown.farthest]) ?? null;
  selected = null;
  document.dispatchEvent(new Event("plan"));
}

const withDecimals = (least, most = least) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: least, maximumFractionDigits: most }).format;
const formatAmount = withDecimals(0, 4);
const formatCost = withDecimals(plan.costDecimals);
const formatLength = withDecimals(plan.distanceDecimals);
const formatDistance = (distance) => (distance === null ? "" : formatLength(distance) + plan.unit);

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// The one site that is singled out, or null.
let selected = null;
function select(site) {
  selected = site;
  document.dispatchEvent(new Event("selection"));
}

showPlan(0);
