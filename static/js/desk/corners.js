// Puts the clicks on a photo into the form's fields, as pixels of the whole photo.

const RELOAD_MS = 1500;

function mark(form) {
  const [width, height] = [form.dataset.width, form.dataset.height].map(Number);
  const viewport = form.querySelector(".viewport");
  const photo = form.querySelector(".photo");
  const pins = photo.querySelectorAll(".pin");
  const zoom = document.getElementById("zoom");
  const corners = [...form.querySelectorAll(".corner")].map((row) => {
    const [button, x, y] = row.children;
    return { button, x, y };
  });
  const isSet = ({ x, y }) => x.value !== "" && y.value !== "";
  const firstUnset = () => corners.find((corner) => !isSet(corner));
  const nearest = (x, y) => {
    const distance = (corner) => Math.hypot(corner.x.value - x, corner.y.value - y);
    return corners.reduce((best, corner) => (distance(corner) < distance(best) ? corner : best));
  };
  let next = firstUnset();

  function draw() {
    corners.forEach((corner, index) => {
      corner.button.setAttribute("aria-pressed", corner === next);
      pins[index].hidden = !isSet(corner);
      pins[index].style.left = `${(100 * corner.x.value) / width}%`;
      pins[index].style.top = `${(100 * corner.y.value) / height}%`;
    });
    const points = corners.filter(isSet).map(({ x, y }) => `${x.value},${y.value}`);
    photo.querySelector("polygon").setAttribute("points", points.join(" "));
  }

  function bringIntoView(corner) {
    if (!corner || !isSet(corner)) return;
    const scale = photo.clientWidth / width;
    viewport.scrollTo(corner.x.value * scale - viewport.clientWidth / 2, corner.y.value * scale - viewport.clientHeight / 2);
  }

  photo.addEventListener("click", (event) => {
    const box = photo.getBoundingClientRect();
    const x = ((event.clientX - box.left) / box.width) * width;
    const y = ((event.clientY - box.top) / box.height) * height;
    // Once all are placed, a click corrects the nearest.
    const corner = next ?? nearest(x, y);
    [corner.x.value, corner.y.value] = [x.toFixed(1), y.toFixed(1)];
    next = firstUnset();
    draw();
  });
  for (const corner of corners) {
    corner.button.addEventListener("click", () => {
      next = corner;
      bringIntoView(corner);
      draw();
    });
  }
  zoom.addEventListener("click", () => {
    zoom.setAttribute("aria-pressed", photo.classList.toggle("zoomed"));
    bringIntoView(next ?? corners[0]);
  });
  form.addEventListener("input", draw);
  draw();
}

const form = document.getElementById("marking");
if (form) mark(form);
if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), RELOAD_MS);
