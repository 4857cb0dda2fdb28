import { curveCatmullRom, line } from "d3-shape";
import type { BeatPath, Portrait } from "../api/types";

export type Range = [low: number, high: number];
type Scale = (value: number) => number;
type Timing = Pick<Portrait, "start_ms" | "step_ms">;

export interface BeatPoint {
  timeMs: number;
  voltageMv: number;
  speedMvS: number;
}

/** The span of the values, widened at each end by a share of itself. */
export function paddedRange(values: number[], share: number): Range {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const pad = (high - low || 1) * share;
  return [low - pad, high + pad];
}

export function pointsOf(path: BeatPath, timing: Timing): BeatPoint[] {
  return path.voltage_mv.map((voltageMv, i) => ({
    timeMs: timing.start_ms + i * timing.step_ms,
    voltageMv,
    speedMvS: path.speed_mv_s[i] ?? 0,
  }));
}

/** The point at a moment, between its two neighbours; null outside the beat. */
export function pointAt(points: BeatPoint[], timeMs: number | null | undefined): BeatPoint | null {
  if (timeMs == null) return null;
  const index = points.findIndex((point) => point.timeMs >= timeMs);
  const [before, after] = [points[index - 1], points[index]];
  if (after?.timeMs === timeMs) return after;
  if (!before || !after) return null;
  const share = (timeMs - before.timeMs) / (after.timeMs - before.timeMs);
  return {
    timeMs,
    voltageMv: before.voltageMv + share * (after.voltageMv - before.voltageMv),
    speedMvS: before.speedMvS + share * (after.speedMvS - before.speedMvS),
  };
}

/** The averaged T wave; empty where its limits were not found. */
export function tWaveOf(portrait: Portrait): BeatPoint[] {
  const { t_onset_ms: onset, t_offset_ms: offset } = portrait.limits;
  if (onset == null || offset == null) return [];
  const points = pointsOf(portrait.average, portrait);
  return points.filter(({ timeMs }) => timeMs >= onset && timeMs <= offset);
}

/** Speed across, voltage up. The curve passes through every point: a QRS has few of them. */
export function phaseLine(points: BeatPoint[], x: Scale, y: Scale): string {
  const draw = line<BeatPoint>(
    (point) => x(point.speedMvS),
    (point) => y(point.voltageMv),
  );
  return draw.curve(curveCatmullRom).digits(1)(points) ?? "";
}

export function timeLine(points: BeatPoint[], x: Scale, y: Scale): string {
  const draw = line<BeatPoint>(
    (point) => x(point.timeMs),
    (point) => y(point.voltageMv),
  );
  return draw.digits(1)(points) ?? "";
}
