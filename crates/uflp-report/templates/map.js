// Panning, zooming and pointing on the map.

// The lines of a tooltip. Those without a value are left out.
function describe(place) {
  const lines = place.site
    ? [
        ["Served by", place.site.label],
        ["Demand", formatAmount(place.demand)],
        [place.site === nobody ? "Nearest site" : "Distance", formatDistance(place.distance)],
        ["Service cost", plan.hasCosts && formatCost(place.cost)],
      ]
    : [
        ["Customers", place.isOpen && formatAmount(place.count)],
        ["Demand", place.isOpen && formatAmount(place.demand)],
        ["Capacity", place.capacity !== null && formatAmount(place.capacity)],
        ["Total cost", place.isOpen && plan.hasCosts && place.cost],
        [place.isOpen ? "If closed" : "If opened", place.change],
        ["Today", place.isCurrent !== null && (place.isCurrent ? "open" : "closed")],
      ];
  return lines.filter(([, value]) => value);
}

class MapView {
  constructor(canvas) {
    Object.assign(this, { canvas, picture: document.createElement("canvas"), pointers: new Map() });
    this.scene = new Scene(() => this.paint());
    this.resize();
    this.listen();
  }

  resize() {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (!width || (width === this.view?.width && height === this.view?.height)) return;
    for (const surface of [this.canvas, this.picture]) {
      [surface.width, surface.height] = [width * devicePixelRatio, height * devicePixelRatio];
    }
    this.view = { width, height };
    this.fit(this.scene.places);
    this.widestScale = this.view.scale;
  }

  fit(places) {
    const [box, view] = [boundsOf(places), this.view];
    if (box.left > box.right) return;
    const scale = Math.min((view.width - 90) / (box.right - box.left), (view.height - 70) / (box.bottom - box.top));
    Object.assign(view, { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 });
    view.scale = Number.isFinite(scale) ? scale : (view.scale ?? 200);
    this.paint();
  }

  paint() {
    if (!this.view) return;
    const [pen, started] = [this.picture.getContext("2d"), performance.now()];
    const ratio = this.picture.width / this.view.width;
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.scene.paint(pen, this.view, {
      showClosed: byId("show-closed").checked,
      showLines: byId("show-lines").checked,
      showReach: byId("show-reach")?.checked,
    });
    this.canvas.getContext("2d").drawImage(this.picture, 0, 0);
    this.painted = { ...this.view, isSlow: performance.now() - started > 20 };
  }

  // While a large map moves, its last picture is shifted and stretched; it is painted anew once it rests.
  moved() {
    byId("tip").hidden = true;
    clearTimeout(this.timer);
    if (!this.painted.isSlow) return this.paint();
    const { canvas, view, painted } = this;
    const [pen, zoom, ratio] = [canvas.getContext("2d"), view.scale / painted.scale, canvas.width / view.width];
    const left = ((painted.x - view.x) * view.scale + (view.width * (1 - zoom)) / 2) * ratio;
    const top = ((painted.y - view.y) * view.scale + (view.height * (1 - zoom)) / 2) * ratio;
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(this.picture, left, top, canvas.width * zoom, canvas.height * zoom);
    this.timer = setTimeout(() => this.paint(), 140);
  }

  pan(right, down) {
    this.view.x -= right / this.view.scale;
    this.view.y -= down / this.view.scale;
    this.moved();
  }

  // The point at `offset` from the centre stays where it is.
  zoom(factor, offset = [0, 0]) {
    const { view, widestScale } = this;
    const scale = Math.max(widestScale / 4, Math.min(widestScale * 1e5, view.scale * factor));
    const shift = scale / view.scale - 1;
    view.scale = scale;
    this.pan(-offset[0] * shift, -offset[1] * shift);
  }

  offsetOf(event) {
    const box = this.canvas.getBoundingClientRect();
    return [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
  }

  // Sites win over customers, which would otherwise bury them.
  placeAt([right, down]) {
    const { view, scene } = this;
    const [x, y] = [view.x + right / view.scale, view.y + down / view.scale];
    const nearest = (places, pixels) => {
      let [best, least] = [null, (pixels / view.scale) ** 2];
      for (const place of places) {
        const square = (place.x - x) ** 2 + (place.y - y) ** 2;
        if (square < least) [best, least] = [place, square];
      }
      return best;
    };
    return (
      nearest(scene.open, 8) ?? nearest(byId("show-closed").checked ? scene.closed : [], 5) ?? nearest(customers, 12)
    );
  }

  point(offset) {
    const [place, tip, { width, height }] = [this.placeAt(offset), byId("tip"), this.view];
    tip.hidden = !place;
    this.canvas.style.cursor = place ? "pointer" : "";
    if (!place) return;
    const lines = describe(place).flatMap(([name, value]) => [element("span", name), element("bdi", value)]);
    tip.replaceChildren(element("strong", place.label), ...lines);
    const beside = (at, size, room) => `${Math.max(0, at + size + 14 < room ? at + 14 : at - size - 14)}px`;
    tip.style.left = beside(offset[0] + width / 2, tip.offsetWidth, width);
    tip.style.top = beside(offset[1] + height / 2, tip.offsetHeight, height);
  }

  drag(event) {
    const [now, before] = [this.offsetOf(event), this.pointers.get(event.pointerId)];
    if (!before) return this.point(now);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (one, two) => Math.hypot(one[0] - two[0], one[1] - two[1]);
    this.pointers.set(event.pointerId, now);
    this.dragged += apart(now, before);
    if (other) this.zoom(apart(now, other) / (apart(before, other) || 1), other);
    else this.pan(now[0] - before[0], now[1] - before[1]);
  }

  listen() {
    const on = (type, handler) => this.canvas.addEventListener(type, handler, { passive: false });
    on("pointerdown", (event) => {
      this.pointers.set(event.pointerId, this.offsetOf(event));
      this.dragged = 0;
      if (event.isTrusted) this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => this.drag(event));
    for (const type of ["pointerup", "pointercancel"]) on(type, (event) => this.pointers.delete(event.pointerId));
    on("pointerleave", () => (byId("tip").hidden = true));
    on("click", (event) => {
      if (this.dragged > 4) return;
      const place = this.placeAt(this.offsetOf(event));
      const site = place?.site ?? place;
      select(site === selected ? null : site);
      this.point(this.offsetOf(event));
    });
    on("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), this.offsetOf(event));
    });
    on("keydown", (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (!step) return;
      event.preventDefault();
      this.pan(...step);
    });
    byId("zoom-in").onclick = () => this.zoom(1.6);
    byId("zoom-out").onclick = () => this.zoom(1 / 1.6);
    byId("zoom-fit").onclick = () => this.fit(this.scene.places);
    for (const id of ["show-closed", "show-lines", "show-reach"]) byId(id)?.addEventListener("change", () => this.paint());
    document.addEventListener("plan", () => {
      this.scene.takePlan();
      this.paint();
    });
    document.addEventListener("selection", () => this.paint());
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }
}

const map = byId("map") && new MapView(byId("map").querySelector("canvas"));
