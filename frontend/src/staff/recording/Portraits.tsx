import { useQuery } from "@tanstack/react-query";
import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import { api, dataOf } from "../../api/client";
import type { Analysis } from "../../api/types";
import { AveragedBeat } from "../../charts/AveragedBeat";
import { pointsOf } from "../../charts/geometry";
import { PhasePortrait } from "../../charts/PhasePortrait";
import { TLoop } from "../../charts/TLoop";
import { formatMoment } from "../../i18n/format";
import { Card } from "../../ui/Card";
import { Empty, Loaded } from "../../ui/states";

export function Portraits({ recordingId, analysis }: { recordingId: string; analysis: Analysis }) {
  const { t } = useTranslation();
  const query = useQuery({
    queryKey: ["portrait", recordingId, analysis.version],
    queryFn: () =>
      dataOf(
        api.GET("/api/v1/recordings/{recording_id}/portrait", {
          params: { path: { recording_id: recordingId } },
        }),
      ),
  });

  return (
    <Loaded query={query}>
      {({ portrait, usual }) =>
        portrait ? (
          <div className="portraits">
            <Card title={t("charts.portrait.title")}>
              <PhasePortrait portrait={portrait} />
            </Card>
            <Card title={t("charts.tLoop.title")}>
              <TLoop portrait={portrait} hasSymmetry={analysis.measures.t_symmetry != null} />
            </Card>
            <Card
              title={t("charts.beat.title")}
              aside={
                usual ? (
                  <Link className="small" href={`/recordings/${usual.recording_id}`}>
                    {t("charts.beat.usualFrom", {
                      date: formatMoment(usual.recorded_at, { dateStyle: "medium" }),
                    })}
                  </Link>
                ) : (
                  <span className="muted small">{t("charts.beat.noUsual")}</span>
                )
              }
            >
              <AveragedBeat
                portrait={portrait}
                usual={usual ? pointsOf(usual.average, usual) : []}
              />
            </Card>
          </div>
        ) : (
          <Card title={t("charts.portrait.title")}>
            <Empty title={t("charts.portrait.none")} />
          </Card>
        )
      }
    </Loaded>
  );
}
