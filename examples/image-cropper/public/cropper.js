// Lets the visitor choose an area, by dragging or with the sliders. All numbers are percentages.
const { image, x1, y1, x2, y2 } = document.querySelector('form').elements;
const [editor, stage, area] = document.querySelectorAll('#editor, #stage, #area');
const preview = stage.querySelector('img');

/** The corners in order, and never the same. */
export function chosenArea() {
  const span = (...sliders) => {
    const [from, to] = sliders.map((slider) => slider.valueAsNumber).sort((a, b) => a - b);
    return [Math.min(from, 99), Math.min(Math.max(to, from + 1), 100)];
  };
  const [[left, right], [top, bottom]] = [span(x1, x2), span(y1, y2)];
  return { x1: left, y1: top, x2: right, y2: bottom };
}

function draw() {
  const { x1, y1, x2, y2 } = chosenArea();
  area.style.inset = `${y1}% ${100 - x2}% ${100 - y2}% ${x1}%`;
}

function select(from, to) {
  [x1.value, x2.value] = [Math.min(from.x, to.x), Math.max(from.x, to.x)];
  [y1.value, y2.value] = [Math.min(from.y, to.y), Math.max(from.y, to.y)];
  draw();
}

function pointOf({ clientX, clientY }) {
  const { left, top, width, height } = stage.getBoundingClientRect();
  return { x: (100 * (clientX - left)) / width, y: (100 * (clientY - top)) / height };
}

stage.onpointerdown = (down) => {
  stage.setPointerCapture(down.pointerId);
  stage.onpointermove = (move) => select(pointOf(down), pointOf(move));
};
stage.onlostpointercapture = () => (stage.onpointermove = null);
editor.oninput = draw;

image.onchange = () => {
  URL.revokeObjectURL(preview.src);
  editor.hidden = image.files.length === 0;
  if (image.files[0]) preview.src = URL.createObjectURL(image.files[0]);
  select({ x: 15, y: 15 }, { x: 85, y: 85 });
};
