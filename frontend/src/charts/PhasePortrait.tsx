import { useTranslation } from "react-i18next";
import type { Portrait } from "../api/types";
import { paddedRange, phaseLine, pointsOf, tWaveOf } from "./geometry";
import { Legend } from "./Legend";
import { Plot } from "./Plot";

export function PhasePortrait({ portrait }: { portrait: Portrait }) {
  const { t } = useTranslation();
  const { average, typical, atypical } = portrait;
  const all = [average, ...typical, ...atypical];
  const speeds = all.flatMap((path) => path.speed_mv_s);
  const voltages = all.flatMap((path) => path.voltage_mv);
  const tWave = tWaveOf(portrait);

  return (
    <div className="stack tight">
      <Plot
        label={t("charts.portrait.label")}
        height={300}
        x={{ title: t("charts.speed"), range: paddedRange(speeds, 0.06) }}
        y={{ title: t("charts.voltage"), range: paddedRange(voltages, 0.06) }}
      >
        {({ x, y }) => (
          <>
            {typical.map((path, i) => (
              <path key={i} className="typical" d={phaseLine(pointsOf(path, portrait), x, y)} />
            ))}
            {atypical.map((path, i) => (
              <path key={i} className="atypical" d={phaseLine(pointsOf(path, portrait), x, y)} />
            ))}
            <path className="average" d={phaseLine(pointsOf(average, portrait), x, y)} />
            <path className="t-wave" d={phaseLine(tWave, x, y)} />
          </>
        )}
      </Plot>
      <Legend
        lines={[
          ["average", t("charts.portrait.average")],
          ["t-wave", tWave.length > 0 && t("charts.tLoop.title")],
          ["typical", typical.length > 0 && t("charts.portrait.typical")],
          ["atypical", atypical.length > 0 && t("charts.portrait.atypical")],
        ]}
      />
    </div>
  );
}
