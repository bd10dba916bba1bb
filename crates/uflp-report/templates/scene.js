// Where things lie on the map, and what one view of them shows.

const PALETTE = [
  "#1b7f5c",
  "#d9662b",
  "#3a6fc4",
  "#b0459b",
  "#b8901a",
  "#1d9bb0",
  "#c73e4d",
  "#7459c2",
  "#6b9a2c",
  "#8a5a3c",
];
const MAX_LINES = 4000;
const MAX_ROUND_DOTS = 5000;
// An outline is kept in view if that shrinks the places by no more than this factor.
const OUTLINE_ROOM = 3;

// The world is cut at the widest gap between longitudes, so that places around the date line stay together.
function westEdge(places) {
  const longitudes = Float64Array.from(places, (place) => place.position[0]).sort();
  let [edge, widest] = [longitudes[0], longitudes[0] + 360 - longitudes.at(-1)];
  for (let index = 1; index < longitudes.length; index++) {
    const gap = longitudes[index] - longitudes[index - 1];
    if (gap > widest) [edge, widest] = [longitudes[index], gap];
  }
  return edge;
}

// Each site takes the colour whose nearest use is farthest away.
function colourApart(openSites) {
  openSites.forEach((site, index) => {
    const nearest = PALETTE.map(() => Infinity);
    for (const other of openSites.slice(Math.max(0, index - 1000), index)) {
      const [shade, distance] = [PALETTE.indexOf(other.colour), Math.hypot(other.x - site.x, other.y - site.y)];
      if (distance < nearest[shade]) nearest[shade] = distance;
    }
    site.colour = PALETTE[nearest.indexOf(Math.max(...nearest))];
  });
}

function boundsOf(places) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const { x, y } of places.filter((place) => place.position)) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return box;
}

class Scene {
  constructor(repaint) {
    const places = [...sites, ...homes].filter((place) => place.position);
    const edge = plan.isGeographic ? westEdge(places) : -Infinity;
    const project = ([x, y], turns) => ({ x: x + 360 * turns, y: plan.isGeographic ? mercator(y) : -y });
    for (const place of places) Object.assign(place, project(place.position, Number(place.position[0] < edge)));
    const box = boundsOf(places);
    this.outline = plan.outline.map((line) => {
      let last = (box.left + box.right) / 2;
      // Each point takes the turn of the globe that is nearest to the one before it.
      return line.map((position) => {
        const point = { position, ...project(position, plan.isGeographic ? Math.round((last - position[0]) / 360) : 0) };
        last = point.x;
        return point;
      });
    });
    const all = places.concat(this.outline.flat());
    const span = ({ left, right, top, bottom }) => Math.max(right - left, bottom - top);
    this.places = span(boundsOf(all)) <= OUTLINE_ROOM * span(box) ? all : places;
    this.roads = plan.roads && new Roads(project, (box.left + box.right) / 2);
    this.streets = plan.tiles && new Streets(repaint);
    this.takePlan();
  }

  takePlan() {
    for (const customer of customers) [customer.x, customer.y] = [customer.home.x, customer.home.y];
    this.open = sites.filter((site) => site.isOpen).sort((one, other) => other.demand - one.demand);
    this.closed = sites.filter((site) => !site.isOpen);
    colourApart(this.open);
    const most = customers.reduce((largest, customer) => Math.max(largest, customer.demand), 0) || 1;
    for (const customer of customers) customer.size = 0.3 + 0.7 * Math.sqrt(customer.demand / most);
  }

  // `view` has the centre (x, y), the pixels a unit (scale), and the canvas's width and height.
  paint(pen, view, { showClosed, showLines, showReach }) {
    const screenX = (x) => (x - view.x) * view.scale + view.width / 2;
    const screenY = (y) => (y - view.y) * view.scale + view.height / 2;
    const isVisible = ({ x, y }) =>
      Math.abs(x - view.x) * view.scale < view.width / 2 + 12 &&
      Math.abs(y - view.y) * view.scale < view.height / 2 + 12;
    const frame = { pen, view, screenX, screenY };
    const fade = (site) => (selected && selected !== site ? 0.15 : 1);

    pen.fillStyle = "#f7f9fa";
    pen.fillRect(0, 0, view.width, view.height);
    if (this.streets?.isOn) this.streets.paint(frame);
    else if (this.roads) this.roads.paint(frame);
    else paintGrid(frame);
    paintOutline(frame, this.outline);
    for (const site of showReach ? this.open : []) paintReach(frame, site, fade(site));
    const groups = this.open.map((site) => [site, site.customers.filter(isVisible)]);
    const visible = groups.reduce((count, [, members]) => count + members.length, 0);
    if (showLines) {
      // A crowd's lines are thinned, since together they would only be a blot.
      const stride = Math.ceil(visible / MAX_LINES);
      for (const [site, members] of groups)
        paintLines(frame, site, members, stride, fade(site) * (visible > 1000 ? 0.2 : 0.45));
    }
    const radius = Math.max(1.2, Math.min(9, 110 / Math.sqrt(visible + 1)));
    for (const [site, members] of groups)
      paintDots(frame, site, members, radius, visible <= MAX_ROUND_DOTS, fade(site) * 0.72);
    const marker = this.open.filter(isVisible).length > 80 ? 3.5 : 6.5;
    paintCrosses(frame, nobody.customers.filter(isVisible), radius, fade(nobody));
    for (const site of showClosed ? this.closed.filter(isVisible) : []) {
      const isFaint = visible > MAX_ROUND_DOTS && site !== selected;
      paintMarker(frame, site, marker * (isFaint ? 0.45 : 0.65), "#fff", "#5b6975", fade(site) * (isFaint ? 0.6 : 1));
    }
    for (const site of this.open.filter(isVisible)) {
      paintMarker(frame, site, marker + 1.2, "#fff", "#fff", fade(site));
      paintMarker(frame, site, marker, site.colour, "#1c2730", fade(site));
    }
    const changed = sites.filter((site) => site.isCurrent === !site.isOpen && isVisible(site));
    const closing = changed.filter((site) => site.isCurrent);
    for (const site of closing) paintMarker(frame, site, marker * 0.8, "#fff", CLOSES, 1);
    for (const site of changed) paintRing(frame, site, marker * 1.9, site.isOpen ? OPENS : CLOSES);
    const named = selected ? [selected] : [...this.open, ...closing];
    if (farthest?.position) {
      paintRing(frame, farthest, 11, "#1c2730");
      named.unshift({ ...farthest, name: `Farthest: ${farthest.label}` });
    }
    pen.globalAlpha = 1;
    paintLabels(frame, named.filter(isVisible), marker);
    paintScale(frame);
  }
}
