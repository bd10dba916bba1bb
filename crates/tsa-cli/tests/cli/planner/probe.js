// Uses the page of one plan.
const listed = () => [...document.querySelectorAll("#customers tbody tr")];
seen.siteRows = [...document.querySelectorAll("tr[data-site]")].map((row) => row.cells[0].firstChild.textContent);
seen.listed = listed().length;
seen.firstCustomer = [...listed()[0].cells].slice(0, 2).map((cell) => cell.textContent);
if (map) {
  const { canvas, view } = map;
  const box = canvas.getBoundingClientRect();
  const at = (place, shift = 0) => ({
    clientX: box.left + box.width / 2 + (place.x - view.x) * view.scale + shift,
    clientY: box.top + box.height / 2 + (place.y - view.y) * view.scale,
  });
  const send = (type, where) => canvas.dispatchEvent(new PointerEvent(type, where));
  const tip = (place) => (
    send("pointermove", at(place)),
    document.querySelector("#tip:not([hidden]) strong").textContent
  );
  const changes = (action) => {
    const before = canvas.toDataURL();
    action();
    return canvas.toDataURL() !== before;
  };
  seen.degreesAcross = view.width / view.scale;
  [seen.siteTip, seen.customerTip] = [tip(sites[0]), tip(customers[0])];
  seen.fitRestoresPicture = !changes(() => {
    seen.zoomChangesPicture = changes(() =>
      canvas.dispatchEvent(new WheelEvent("wheel", { ...at(sites[0]), deltaY: -200 })),
    );
    const [from, to] = [at(sites[0]), at(sites[0], 40)];
    seen.dragChangesPicture = changes(() => [
      send("pointerdown", from),
      send("pointermove", to),
      send("pointerup", to),
    ]);
    document.getElementById("zoom-fit").click();
  });
  for (const type of ["pointerdown", "pointerup", "click"]) send(type, at(sites[0]));
  seen.listedAfterClick = listed().length;
}
const search = document.getElementById("search");
search.value = customers.at(-1).label;
search.dispatchEvent(new Event("input"));
seen.listedAfterSearch = listed().length;
