// What lies behind the plan: a grid or street tiles, the roads, a region's outline, and the scale.

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 19;
// Tiles are asked for only once the map has rested this long, so that moving it asks for none on the way.
const REST_MILLISECONDS = 200;
const DEGREE = Math.PI / 180;

// Mercator in degrees, with y growing downwards as on the screen.
const mercator = (latitude) => -Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * DEGREE)) / DEGREE;
const latitudeAt = (y) => Math.atan(Math.sinh(-y * DEGREE)) / DEGREE;

// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

function paintGrid({ pen, view, screenX, screenY }) {
  const step = roundStep(170 / view.scale);
  const [halfWidth, halfHeight] = [view.width / 2 / view.scale, view.height / 2 / view.scale];
  const ticks = (from, to) =>
    Array.from({ length: Math.min(60, (to - from) / step + 1) }, (_, index) => (Math.ceil(from / step) + index) * step);
  const label = (value, sides) => {
    const digits = withDecimals(0, 8)(plan.isGeographic ? Math.abs(value) : value || 0);
    return plan.isGeographic ? `${digits}°${value ? sides[Number(value < 0)] : ""}` : digits;
  };
  const [northing, yOf] = plan.isGeographic ? [latitudeAt, mercator] : [(y) => -y, (north) => -north];
  Object.assign(pen, {
    strokeStyle: "#e4e9ed",
    fillStyle: "#8a97a2",
    lineWidth: 1,
    font: "11px system-ui, sans-serif",
  });
  pen.textBaseline = "middle";
  pen.beginPath();
  for (const x of ticks(view.x - halfWidth, view.x + halfWidth)) {
    pen.moveTo(screenX(x), 0);
    pen.lineTo(screenX(x), view.height);
    pen.fillText(label(plan.isGeographic ? x - 360 * Math.round(x / 360) : x, "EW"), screenX(x) + 4, 10);
  }
  for (const north of ticks(northing(view.y + halfHeight), northing(view.y - halfHeight))) {
    const y = screenY(yOf(north));
    if (y < 30 || (plan.isGeographic && Math.abs(north) > 85)) continue;
    pen.moveTo(0, y);
    pen.lineTo(view.width, y);
    pen.fillText(label(north, "NS"), 4, y - 8);
  }
  pen.stroke();
}

// Why the browser would send no Referer from this page, and the way out; "" if it sends one. It sends none from a file
// or a blob, nor from a sandbox such as a notebook's, whose origin is "null" whatever its address.
function whyNoReferrer() {
  const isInline = location.href === "about:srcdoc";
  const address = isInline ? document.baseURI : location.href;
  if (/^https?:/.test(address) && /^https?:/.test(window.origin)) return "";
  const where = isInline
    ? ", and a report inside a notebook has none. Save it, as with plan.save(\"results\"). In that folder"
    : ". In this page's folder";
  return (
    `OpenStreetMap serves its map only to pages that have a web address${where}, run ` +
    "“python3 -m http.server --bind 127.0.0.1”, and open the page from http://127.0.0.1:8000."
  );
}

// Only the tiles in view are asked for, each once, and none before the reader switches them on.
class Streets {
  constructor(repaint) {
    Object.assign(this, { repaint, images: new Map() });
    byId("show-streets").onchange = () => this.toggle();
  }

  toggle() {
    const obstacle = byId("show-streets").checked && plan.tiles.needsReferrer ? whyNoReferrer() : "";
    this.isOn = byId("show-streets").checked && !obstacle;
    this.tell(obstacle);
    byId("credit").hidden = !this.isOn;
    clearTimeout(this.timer);
    this.repaint();
  }

  tell(textContent) {
    Object.assign(byId("tile-note"), { textContent, hidden: !textContent });
  }

  paint({ pen, view, screenX, screenY }) {
    const zoom = Math.max(0, Math.min(DEEPEST_ZOOM, Math.round(Math.log2((360 * view.scale) / TILE_PIXELS))));
    const [count, degrees] = [2 ** zoom, 360 / 2 ** zoom];
    const [firstX, lastX, firstY, lastY] = [
      view.x - view.width / 2 / view.scale,
      view.x + view.width / 2 / view.scale,
      Math.max(-180, view.y - view.height / 2 / view.scale),
      Math.min(179.999999, view.y + view.height / 2 / view.scale),
    ].map((edge) => Math.floor((edge + 180) / degrees));
    const missing = [];
    for (let y = firstY; y <= lastY; y++) {
      for (let x = firstX; x <= lastX; x++) {
        const parts = { z: zoom, x: ((x % count) + count) % count, y };
        const address = plan.tiles.address.replace(/\{([zxy])\}/g, (_, name) => parts[name]);
        const [left, right] = [x, x + 1].map((edge) => Math.round(screenX(edge * degrees - 180)));
        const [top, bottom] = [y, y + 1].map((edge) => Math.round(screenY(edge * degrees - 180)));
        const image = this.images.get(address);
        if (!image) missing.push(address);
        else if (image.complete && image.naturalWidth) pen.drawImage(image, left, top, right - left, bottom - top);
      }
    }
    // A veil keeps the plan's colours in front.
    pen.fillStyle = "#ffffff59";
    pen.fillRect(0, 0, view.width, view.height);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => new Set(missing).forEach((address) => this.load(address)), REST_MILLISECONDS);
  }

  load(address) {
    const image = Object.assign(new Image(), { referrerPolicy: "origin" });
    image.onload = () => {
      clearTimeout(this.arrivals);
      this.arrivals = setTimeout(this.repaint, 30);
    };
    image.onerror = () => this.isOn && this.tell("Some of the street map could not be loaded.");
    image.src = address;
    this.images.set(address, image);
  }
}

// The lines of one packed text, as page/roads.rs describes it, in steps from the origin.
function unpackLines(text) {
  return text.split(" ").map((letters) => {
    const numbers = [];
    let [bits, shift] = [0, 0];
    for (const letter of letters) {
      const code = letter.charCodeAt(0) - 63;
      [bits, shift] = [bits | ((code & 31) << shift), shift + 5];
      if (code >= 32) continue;
      numbers.push((numbers.at(-2) ?? 0) + (bits & 1 ? ~(bits >> 1) : bits >> 1));
      [bits, shift] = [0, 0];
    }
    return numbers;
  });
}

// The roads that distances were measured along. Their paths are made once, in steps, which keeps their digits.
class Roads {
  constructor(project, centre) {
    const { origin, step } = plan.roads;
    const turns = plan.isGeographic ? Math.round((centre - origin[0]) / 360) : 0;
    this.start = project(origin, turns);
    [this.minor, this.major] = [plan.roads.minor, plan.roads.major].map((text) => {
      const path = new Path2D();
      for (const line of unpackLines(text)) {
        for (let index = 0; index < line.length; index += 2) {
          const { y } = project([0, origin[1] + step * line[index + 1]], 0);
          path[index ? "lineTo" : "moveTo"](line[index], (y - this.start.y) / step);
        }
      }
      return path;
    });
  }

  paint({ pen, view, screenX, screenY }) {
    const pixels = plan.roads.step * view.scale;
    pen.save();
    pen.transform(pixels, 0, 0, pixels, screenX(this.start.x), screenY(this.start.y));
    // A line of at most one device pixel is drawn many times as fast as a wider one.
    Object.assign(pen, { strokeStyle: "#bcc6ce", lineWidth: 0.95 / devicePixelRatio / pixels, lineJoin: "round" });
    pen.stroke(this.minor);
    Object.assign(pen, { strokeStyle: "#a3b0bb", lineWidth: 1.5 / pixels });
    pen.stroke(this.major);
    pen.restore();
  }
}

function paintOutline({ pen, screenX, screenY }, lines) {
  Object.assign(pen, { strokeStyle: "#7b8a96", lineWidth: 1.3, lineJoin: "round", globalAlpha: 1 });
  pen.beginPath();
  for (const line of lines)
    line.forEach(({ x, y }, index) => pen[index ? "lineTo" : "moveTo"](screenX(x), screenY(y)));
  pen.stroke();
}

function paintScale({ pen, view }) {
  if (!plan.isGeographic) return;
  const kmPerPixel = (111.195 * Math.cos(latitudeAt(view.y) * DEGREE)) / view.scale;
  const km = roundStep(130 * kmPerPixel);
  const left = 60;
  Object.assign(pen, { fillStyle: "#5b6975", font: "11px system-ui, sans-serif", textBaseline: "middle" });
  pen.fillRect(left, view.height - 14, km / kmPerPixel, 2);
  pen.fillText(`${formatAmount(km)} km`, left, view.height - 23);
}
