// The slopes of one step of the model. Most of the full matrix is zero, so its product is written out.
import { STATE } from "./states.ts";

export class Jacobian {
  stepS = 0;
  forceBySpeed = 0;
  forceByBias = 0;
  forceByCentre = 0;
  forceByOverlap = 0;
  ringKept = 0;
  /** By the piston's speed less the sprung load's. */
  ringByParting = 0;
  speedKept = 0;
  speedByForce = 0;
  speedBySeal = 0;
  speedByLoad = 0;
  speedByFriction = 0;
  speedByPresliding = 0;
  speedByRing = 0;
  sealKept = 0;
  sealBySpeed = 0;
  sealByFriction = 0;
  sealByPresliding = 0;
  biasKept = 0;

  /** Multiplies `count` vectors in place. Their states lie `stride` apart, and each begins `next` after the last. */
  apply(cells: Float64Array, count: number, stride: number, next: number): void {
    for (let vector = 0, at = 0; vector < count; vector++, at += next) {
      const speed = cells[at + STATE.SPEED * stride];
      const seal = cells[at + STATE.SEAL * stride];
      const bias = cells[at + STATE.BIAS * stride];
      const friction = cells[at + STATE.FRICTION * stride];
      const presliding = cells[at + STATE.PRESLIDING * stride];
      const sprungSpeed = cells[at + STATE.SPRUNG_SPEED * stride];
      const force =
        cells[at + STATE.FORCE * stride] +
        this.forceBySpeed * speed +
        this.forceByBias * bias +
        this.forceByCentre * cells[at + STATE.CENTRE * stride] +
        this.forceByOverlap * cells[at + STATE.OVERLAP * stride];
      const ring =
        this.ringKept * cells[at + STATE.SPRUNG_ACCEL * stride] + this.ringByParting * (speed - sprungSpeed);
      const newSpeed =
        this.speedKept * speed +
        this.speedByForce * force +
        this.speedBySeal * seal +
        this.speedByLoad * cells[at + STATE.LOAD * stride] +
        this.speedByFriction * friction +
        this.speedByPresliding * presliding +
        this.speedByRing * ring;
      cells[at + STATE.POSITION * stride] += (this.stepS * (speed + newSpeed)) / 2;
      cells[at + STATE.SPEED * stride] = newSpeed;
      cells[at + STATE.FORCE * stride] = force;
      cells[at + STATE.SEAL * stride] =
        this.sealKept * seal +
        this.sealBySpeed * newSpeed +
        this.sealByFriction * friction +
        this.sealByPresliding * presliding;
      cells[at + STATE.BIAS * stride] = this.biasKept * bias;
      cells[at + STATE.SPRUNG_SPEED * stride] = sprungSpeed + this.stepS * ring;
      cells[at + STATE.SPRUNG_ACCEL * stride] = ring;
    }
  }
}
