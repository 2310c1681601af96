// Zoom and pan, which all panes share, and where a picture lies in the input's plane.

import { clamp } from './dom.js';

export class Viewport {
  /** The input's extent, in the widths of its pixels. */
  world = { x: 1, y: 1 };
  center = { x: 0.5, y: 0.5 };
  /** Screen pixels to one of the input. */
  scale = 1;
  isFitted = true;

  /** @param {Picture} input */
  setWorld({ size, spacing }) {
    const world = { x: size[0], y: size[1] * spacing[1] / spacing[0] };
    this.isFitted ||= world.x !== this.world.x || world.y !== this.world.y;
    this.world = world;
  }

  /** @param {number} width @param {number} height */
  fit(width, height) {
    this.scale = Math.max(1e-3, Math.min((width - 16) / this.world.x, (height - 16) / this.world.y));
    this.center = { x: this.world.x / 2, y: this.world.y / 2 };
  }

  /** @param {number} factor @param {Point} about */
  zoom(factor, about = this.center) {
    const scale = clamp(this.scale * factor, 40 / Math.max(this.world.x, this.world.y, 40), 200);
    const kept = this.scale / scale;
    this.scale = scale;
    this.moveTo({ x: about.x + (this.center.x - about.x) * kept, y: about.y + (this.center.y - about.y) * kept });
  }

  /** @param {Point} center */
  moveTo(center) {
    this.center = { x: clamp(center.x, 0, this.world.x), y: clamp(center.y, 0, this.world.y) };
    this.isFitted = false;
  }

  /** A picture of another size, such as a resampled one or a plot, is fitted into the input's extent. @param {Picture} picture */
  placeOf({ size, spacing }) {
    const aspect = spacing[1] / spacing[0];
    const across = Math.min(this.world.x / size[0], this.world.y / (size[1] * aspect));
    return { left: (this.world.x - across * size[0]) / 2, top: (this.world.y - across * aspect * size[1]) / 2, across, down: across * aspect };
  }

  /** The pixel of a picture at a point, or null outside it. @param {Picture} picture @param {Point} point */
  pixelAt(picture, point) {
    const { left, top, across, down } = this.placeOf(picture);
    const [x, y] = [Math.floor((point.x - left) / across), Math.floor((point.y - top) / down)];
    return x >= 0 && y >= 0 && x < picture.size[0] && y < picture.size[1] ? { x, y } : null;
  }
}

/** A part of the canvas that shows the viewport. */
export class Pane {
  /** @param {Viewport} viewport @param {number} left @param {number} width @param {number} height */
  constructor(viewport, left, width, height) {
    this.viewport = viewport;
    this.left = left;
    this.width = width;
    this.height = height;
  }

  /** @param {Point} point */
  toScreen({ x, y }) {
    const { center, scale } = this.viewport;
    return { x: this.left + this.width / 2 + (x - center.x) * scale, y: this.height / 2 + (y - center.y) * scale };
  }

  /** @param {Point} screen */
  toWorld({ x, y }) {
    const { center, scale } = this.viewport;
    return { x: center.x + (x - this.left - this.width / 2) / scale, y: center.y + (y - this.height / 2) / scale };
  }

  /** Gives the screen's position of the centers of a picture's pixels. @param {Picture} picture @returns {(x: number, y: number) => [number, number]} */
  locator(picture) {
    const { left, top, across, down } = this.viewport.placeOf(picture);
    const [origin, scale] = [this.toScreen({ x: left, y: top }), this.viewport.scale];
    return (x, y) => [origin.x + (x + 0.5) * across * scale, origin.y + (y + 0.5) * down * scale];
  }
}

/** A ring that shows on dark and on bright. @param {CanvasRenderingContext2D} context @param {number} x @param {number} y */
export function ring(context, x, y) {
  for (const [strokeStyle, lineWidth] of [['#000', 4], ['#f0e442', 2]]) {
    Object.assign(context, { strokeStyle, lineWidth });
    context.beginPath();
    context.arc(x, y, 6, 0, 2 * Math.PI);
    context.stroke();
  }
}
