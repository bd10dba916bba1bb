// How sites, customers and their links are painted.

const MAX_LABELS = 40;
const EARTH_RADIUS_KM = 6371.0088;
const [OPENS, CLOSES] = ["#1b6b50", "#b3382c"];

// The points at the greatest distance around a site. On the globe they make no circle on the map.
function rimOf(site) {
  return Array.from({ length: 72 }, (_, step) => {
    const [east, north] = [Math.sin(step * 5 * DEGREE), Math.cos(step * 5 * DEGREE)];
    if (!plan.isGeographic) return { x: site.x + site.reach * east, y: site.y - site.reach * north };
    const [arc, from] = [Math.min(Math.PI, site.reach / EARTH_RADIUS_KM), site.position[1] * DEGREE];
    const to = Math.asin(Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * north);
    const turn = Math.atan2(east * Math.sin(arc) * Math.cos(from), Math.cos(arc) - Math.sin(from) * Math.sin(to));
    return { x: site.x + turn / DEGREE, y: mercator(to / DEGREE) };
  });
}

function paintReach({ pen, screenX, screenY }, site, alpha) {
  if (!site.position || site.reach === null) return;
  site.rim ??= rimOf(site);
  Object.assign(pen, { fillStyle: site.colour, strokeStyle: site.colour, lineWidth: 1, globalAlpha: 0.07 * alpha });
  pen.beginPath();
  for (const { x, y } of site.rim) pen.lineTo(screenX(x), screenY(y));
  pen.closePath();
  pen.fill();
  pen.globalAlpha = 0.45 * alpha;
  pen.stroke();
}

function paintRing({ pen, screenX, screenY }, place, radius, strokeStyle) {
  Object.assign(pen, { strokeStyle, lineWidth: 2, globalAlpha: 1 });
  pen.beginPath();
  pen.arc(screenX(place.x), screenY(place.y), radius, 0, 2 * Math.PI);
  pen.stroke();
}

function paintLines({ pen, screenX, screenY }, site, members, stride, globalAlpha) {
  if (!site.position) return;
  Object.assign(pen, { strokeStyle: site.colour, lineWidth: 1, globalAlpha });
  for (let index = 0; index < members.length; index += stride) {
    pen.beginPath();
    pen.moveTo(screenX(site.x), screenY(site.y));
    pen.lineTo(screenX(members[index].x), screenY(members[index].y));
    pen.stroke();
  }
}

function paintDots({ pen, screenX, screenY }, site, members, radius, isRound, globalAlpha) {
  Object.assign(pen, { fillStyle: site.colour, globalAlpha });
  for (const customer of members) {
    const [x, y, size] = [screenX(customer.x), screenY(customer.y), Math.max(0.7, radius * customer.size)];
    if (isRound) {
      pen.beginPath();
      pen.arc(x, y, size, 0, 2 * Math.PI);
      pen.fill();
    } else {
      pen.fillRect(x - size, y - size, 2 * size, 2 * size);
    }
  }
}

// A shape of their own sets the unserved apart, since the sites use up the colours.
function paintCrosses({ pen, screenX, screenY }, members, radius, globalAlpha) {
  Object.assign(pen, { strokeStyle: "#1c2730", lineWidth: members.length > 1000 ? 0.6 : 1.8, globalAlpha });
  pen.beginPath();
  for (const customer of members) {
    const [x, y, size] = [screenX(customer.x), screenY(customer.y), Math.max(1.5, radius * customer.size)];
    for (const side of [size, -size]) {
      pen.moveTo(x - size, y - side);
      pen.lineTo(x + size, y + side);
    }
  }
  pen.stroke();
}

function paintMarker({ pen, screenX, screenY }, site, half, fillStyle, strokeStyle, globalAlpha) {
  const square = [screenX(site.x) - half, screenY(site.y) - half, 2 * half, 2 * half];
  Object.assign(pen, { fillStyle, strokeStyle, globalAlpha, lineWidth: half > 4 ? 1.6 : 1 });
  pen.fillRect(...square);
  pen.strokeRect(...square);
}

// The busiest sites are named first, on the first side where the name covers no other name or open site.
function paintLabels({ pen, view, screenX, screenY }, named, marker) {
  Object.assign(pen, {
    font: "600 13px system-ui, sans-serif",
    strokeStyle: "#fff",
    lineWidth: 3.5,
    textBaseline: "middle",
  });
  pen.lineJoin = "round";
  const shown = named.slice(0, MAX_LABELS);
  const taken = shown.map((place) => ({ x: screenX(place.x) - marker, y: screenY(place.y), width: 2 * marker }));
  const overlap = (one, other) =>
    Math.abs(one.y - other.y) < 15 && one.x < other.x + other.width + 3 && other.x < one.x + one.width + 3;
  for (const place of shown) {
    const letters = [...place.name];
    const text = letters.length > 28 ? `${letters.slice(0, 27).join("")}…` : place.name;
    const [width, x, y, gap] = [pen.measureText(text).width, screenX(place.x), screenY(place.y), marker + 7];
    const sides = [
      [x + gap, y],
      [x - gap - width, y],
      [x - width / 2, y - 17],
      [x - width / 2, y + 17],
    ];
    const isFree = (box) => box.x > 0 && box.x + width < view.width && !taken.some((other) => overlap(box, other));
    const box = sides.map(([x, y]) => ({ x, y, width })).find(isFree);
    if (!box) continue;
    taken.push(box);
    pen.fillStyle = place.isCurrent && !place.isOpen ? CLOSES : "#1c2730";
    pen.strokeText(text, box.x, box.y);
    pen.fillText(text, box.x, box.y);
  }
  pen.lineJoin = "miter";
}
