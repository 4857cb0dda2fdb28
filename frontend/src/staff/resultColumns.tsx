import { useTranslation } from "react-i18next";
import { useCatalogue } from "../api/queries";
import type { RecordingSummary, Zone } from "../api/types";
import { formatNumber } from "../i18n/format";
import { LightBadge, RhythmBadge } from "../results/badges";
import { ZONE_LOOKS } from "../results/looks";
import { Badge } from "../ui/Badge";
import type { Column } from "./Table";

export function ZoneBadge({ zone }: { zone: Zone }) {
  const { t } = useTranslation();
  return <Badge look={ZONE_LOOKS[zone]}>{t(`zone.${zone}.name`)}</Badge>;
}

/** What a recording showed, for any table whose rows have one. */
export function useResultColumns<Row>(of: (row: Row) => RecordingSummary | null): Column<Row>[] {
  const { t } = useTranslation();
  const catalogue = useCatalogue().data;

  const column = (title: string, cell: Column<RecordingSummary>["cell"], atEnd = false) => ({
    title,
    atEnd,
    cell: (row: Row) => {
      const recording = of(row);
      return recording?.rhythm && recording.rhythm !== "unreadable" ? cell(recording) : null;
    },
  });
  const number = (name: "t_symmetry" | "heart_rate_bpm") => (recording: RecordingSummary) => {
    const value = recording[name];
    const decimals = catalogue?.items.find((measure) => measure.name === name)?.decimals;
    if (value === null) return <span className="muted">{t("measures.withheld")}</span>;
    return formatNumber(value, decimals);
  };

  return [
    {
      title: t("recording.rhythm"),
      cell: (row) => {
        const recording = of(row);
        if (recording?.rhythm === "sinus") return t("rhythm.sinus");
        return recording && <RhythmBadge recording={recording} />;
      },
    },
    column(t("recording.light"), ({ population_light: light }) =>
      light ? <LightBadge light={light} /> : <span className="muted">{t("light.none")}</span>,
    ),
    column(t("recording.zone"), ({ personal_zone: zone }) =>
      zone ? <ZoneBadge zone={zone} /> : <span className="muted">{t("noZone.title")}</span>,
    ),
    column(t("recording.symmetry"), number("t_symmetry"), true),
    column(t("recording.rate"), number("heart_rate_bpm"), true),
  ];
}
