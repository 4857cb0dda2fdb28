import type { TrendPoint } from "../api/types";
import { paddedRange, type Range } from "./geometry";

export const DAY_MS = 86_400_000;
/** A steady patient's scatter must not fill the chart as a real change would. */
const LEAST_SPAN = 0.2;

export interface PlacedPoint extends TrendPoint {
  timeMs: number;
  /** The stretch of the time axis that lies nearer to this point than to any other. */
  spanMs: Range;
  /** Null where the recording was not compared: a low βT of an inverted T is no improvement. */
  plotted: number | null;
}

export function layOut(points: TrendPoint[]) {
  const times = points.map((point) => Date.parse(point.recorded_at));
  const [firstMs, lastMs] = [times[0] ?? 0, times.at(-1) ?? 0];
  const padMs = Math.max(DAY_MS / 2, (lastMs - firstMs) * 0.03);
  const timeRange: Range = [firstMs - padMs, lastMs + padMs];

  const placed = points.map((point, i): PlacedPoint => {
    const timeMs = Date.parse(point.recorded_at);
    const [before, after] = [times[i - 1], times[i + 1]];
    const spanMs: Range = [
      before === undefined ? timeRange[0] : (before + timeMs) / 2,
      after === undefined ? timeRange[1] : (after + timeMs) / 2,
    ];
    return { ...point, timeMs, spanMs, plotted: point.zone === null ? null : point.value };
  });

  const values = placed.flatMap(({ plotted, band }) => [plotted ?? [], band?.borders ?? []].flat());
  const [low, high] = paddedRange(values.length > 0 ? values : [0.6, 0.9], 0);
  const spare = Math.max(0, LEAST_SPAN - (high - low)) / 2;
  return { placed, timeRange, valueRange: paddedRange([low - spare, high + spare], 0.2) };
}
