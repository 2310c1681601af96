// The mouse and the keys on the viewer.

import { clamp, find } from './dom.js';

/** @import { Viewer } from './viewer.js' */

/** @param {Viewer} viewer @param {(point: Point) => void} click */
export function setUpGestures(viewer, click) {
  const { canvas, viewport } = viewer;
  /** @type {{ from: Point, center: Point, isWipe: boolean, hasMoved: boolean } | null} */
  let drag = null;

  /** @param {MouseEvent} event */
  const pointOf = ({ offsetX: x, offsetY: y }) => (viewer.panes.findLast(pane => x >= pane.left) ?? viewer.panes[0]).toWorld({ x, y });
  /** @param {MouseEvent} event */
  const isOnWipe = event => viewer.mode === 'wipe' && Math.abs(event.offsetX - viewer.wipe) < 9;
  /** @param {number} factor @param {Point | null} about */
  const zoom = (factor, about) => {
    viewport.zoom(factor, about ?? undefined);
    viewer.redraw();
  };
  const fit = () => {
    viewport.isFitted = true;
    viewer.redraw();
  };

  canvas.onpointerdown = event => {
    if (event.button > 1) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { from: { x: event.offsetX, y: event.offsetY }, center: viewport.center, isWipe: isOnWipe(event), hasMoved: false };
  };
  canvas.onpointermove = event => {
    const [dx, dy] = drag ? [event.offsetX - drag.from.x, event.offsetY - drag.from.y] : [0, 0];
    if (drag) drag.hasMoved ||= Math.hypot(dx, dy) > 3;
    if (drag?.isWipe) viewer.blend.value = String(100 * event.offsetX / canvas.clientWidth);
    else if (drag?.hasMoved) viewport.moveTo({ x: drag.center.x - dx / viewport.scale, y: drag.center.y - dy / viewport.scale });
    canvas.style.cursor = drag?.isWipe || isOnWipe(event) ? 'ew-resize' : '';
    viewer.pointer = pointOf(event);
    viewer.redraw();
  };
  canvas.onpointerup = event => {
    if (drag && !drag.hasMoved && !drag.isWipe) click(pointOf(event));
    drag = null;
  };
  canvas.onpointercancel = canvas.onpointerleave = () => {
    [drag, viewer.pointer] = [null, null];
    viewer.redraw();
  };
  canvas.addEventListener('wheel', event => {
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 400), pointOf(event));
  }, { passive: false });

  /** Moves the pointer by whole pixels, and the view after it. @param {number} dx @param {number} dy */
  function step(dx, dy) {
    if (!viewer.input) return;
    const [{ down }, from, [pane]] = [viewport.placeOf(viewer.input), viewer.pointer ?? viewport.center, viewer.panes];
    viewer.pointer = { x: clamp(Math.floor(from.x) + dx, 0, viewer.input.size[0] - 1) + 0.5, y: (clamp(Math.floor(from.y / down) + dy, 0, viewer.input.size[1] - 1) + 0.5) * down };
    const { x, y } = pane.toScreen(viewer.pointer);
    if (x < 0 || y < 0 || x > pane.width || y > pane.height) viewport.moveTo(viewer.pointer);
    viewer.redraw();
  }

  canvas.onkeydown = event => {
    const far = event.shiftKey ? 10 : 1;
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      ArrowLeft: () => step(-far, 0), ArrowRight: () => step(far, 0), ArrowUp: () => step(0, -far), ArrowDown: () => step(0, far),
      '+': () => zoom(1.5, viewer.pointer), '=': () => zoom(1.5, viewer.pointer), '-': () => zoom(1 / 1.5, viewer.pointer), 0: fit, 1: () => zoom(1 / viewport.scale, viewer.pointer),
      PageUp: () => viewer.setSlice(viewer.slice.valueAsNumber + far), PageDown: () => viewer.setSlice(viewer.slice.valueAsNumber - far),
      Enter: () => click(viewer.pointer ?? viewport.center),
    };
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]?.();
  };
  find('#zoom-in', HTMLElement).onclick = () => zoom(1.5, null);
  find('#zoom-out', HTMLElement).onclick = () => zoom(1 / 1.5, null);
  find('#fit', HTMLElement).onclick = fit;
}
