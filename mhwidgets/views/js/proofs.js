// Paints the likeliest next scenes off screen, so that showing one is a single copy of pixels.

import { Picture } from "./picture.js";

/** @type {(frame: number | null, look: Look) => string} */
const keyOf = (frame, look) => JSON.stringify([frame, look, window.devicePixelRatio]);

export class Proofs {
  /** @type {Map<Scene, Proof & {key: string}>} */
  made = new Map();

  /**
   * Makes those that are lacking, and drops all others.
   * @param {Scene[]} scenes
   * @param {number | null} frame
   * @param {Look} look
   */
  keep(scenes, frame, look) {
    const key = keyOf(frame, look);
    this.drop((scene) => !scenes.includes(scene) || !this.find(scene, frame, look));
    for (const scene of scenes.filter((scene) => !this.made.has(scene))) {
      const picture = new Picture(document.createElement("canvas"));
      picture.paint(scene, frame, look, 1);
      /** @type {Proof & {key: string}} */
      const proof = { key, places: picture.places };
      this.made.set(scene, proof);
      // A canvas only notes what it is told to draw. Asking for a bitmap makes it do the work now.
      createImageBitmap(picture.canvas).then(
        (bitmap) => {
          if (this.made.get(scene) === proof) proof.bitmap = bitmap;
          else bitmap.close();
        },
        () => {}, // it is then painted when it is shown
      );
    }
  }

  /** @type {(scene: Scene, frame: number | null, look: Look) => Proof | undefined} */
  find(scene, frame, look) {
    const proof = this.made.get(scene);
    return proof?.key === keyOf(frame, look) ? proof : undefined;
  }

  /** @param {(scene: Scene) => boolean} unwanted */
  drop(unwanted = () => true) {
    for (const [scene, { bitmap }] of this.made) {
      if (!unwanted(scene)) continue;
      bitmap?.close();
      this.made.delete(scene);
    }
  }
}
