// Places labels beside their marks so that none covers another, or a mark. One without room is left out.

const HEIGHT = 15;
const PADDING = 4;
const ruler = document.createElement("canvas").getContext("2d");

const overlap = (one, other) =>
  one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;

export const boxAround = ({ x, y }, width, height) => ({
  left: x - width / 2,
  right: x + width / 2,
  top: y - height / 2,
  bottom: y + height / 2,
});

/**
 * `labels` are `{ texts, font, mark }`, the most important first and the longest text first. One that is
 * `urgent` may cover marks, if it must. Gives those that found room, each with its `text` and `box`.
 */
export function placeLabels(labels, marks, taken, size) {
  const placed = [];
  const boxes = [...taken];
  const isInside = (box) => box.left >= 0 && box.top >= 0 && box.right <= size.x && box.bottom <= size.y;
  const place = (label, text, mayCover) => {
    ruler.font = label.font;
    const width = Math.ceil(ruler.measureText(text).width) + PADDING;
    const free = spots(label.mark, width).filter(
      (box) => isInside(box) && !boxes.some((other) => overlap(box, other)),
    );
    const covered = (box) => marks.filter((mark) => overlap(box, mark)).length;
    const box = mayCover
      ? free.sort((one, other) => covered(one) - covered(other))[0]
      : free.find((box) => !covered(box));
    if (!box) return false;
    boxes.push(box);
    placed.push({ ...label, text, box });
    return true;
  };
  for (const label of labels) {
    const isPlaced = label.texts.some((text) => place(label, text, false));
    if (!isPlaced && label.urgent) place(label, label.texts[0], true);
  }
  return placed;
}

/** Right, left, above, below, and then the corners. */
function spots(mark, width) {
  const [right, left, centre] = [mark.right + 1, mark.left - 1 - width, (mark.left + mark.right - width) / 2];
  const [above, below, middle] = [mark.top - HEIGHT, mark.bottom, (mark.top + mark.bottom - HEIGHT) / 2];
  const corners = [
    [right, middle],
    [left, middle],
    [centre, above],
    [centre, below],
    [right - 3, above],
    [right - 3, below],
    [left + 3, above],
    [left + 3, below],
  ];
  return corners.map(([x, y]) => ({ left: x, right: x + width, top: y, bottom: y + HEIGHT }));
}
