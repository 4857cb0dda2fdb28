import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useTranslation } from "react-i18next";
import { api, dataOf } from "../../api/client";
import { POLL_MS, useCatalogue } from "../../api/queries";
import type { TrendSeries } from "../../api/types";
import { DAY_MS } from "../../charts/trend";
import { TrendChart } from "../../charts/TrendChart";
import { Card } from "../../ui/Card";
import { Empty, Loaded } from "../../ui/states";
import { describeNorm, formatName } from "../describe";
import { Segments } from "../Segments";

const keyOf = (series: TrendSeries) => `${series.format} ${series.lead}`;

export function TrendCard({ patientId }: { patientId: string }) {
  const { t } = useTranslation();
  const [days, setDays] = useState(90);
  const [chosen, setChosen] = useState<string>();
  const limits = useCatalogue().data?.light_limits;
  const query = useQuery({
    queryKey: ["trend", patientId],
    queryFn: () =>
      dataOf(
        api.GET("/api/v1/patients/{patient_id}/trends/{measure}", {
          params: { path: { patient_id: patientId, measure: "t_symmetry" } },
        }),
      ),
    refetchInterval: POLL_MS,
  });
  const periods = (
    <Segments
      label={t("trend.period")}
      options={[
        [30, t("trend.days", { count: 30 })],
        [90, t("trend.days", { count: 90 })],
        [Infinity, t("trend.all")],
      ]}
      value={days}
      onChange={setDays}
    />
  );
  const nameOf = ({ lead, format }: TrendSeries) =>
    t("trend.series", { lead, format: formatName(format) });

  return (
    <Card title={t("trend.title")} aside={periods}>
      <Loaded query={query}>
        {({ series: all }) => {
          const series = all.find((each) => keyOf(each) === chosen) ?? all[0];
          const last = series?.points.at(-1);
          if (!series || !last) return <Empty title={t("trend.none")} />;
          // Counted back from the last recording, so that a patient who stopped still has a trend.
          const sinceMs = Date.parse(last.recorded_at) - days * DAY_MS;
          return (
            <>
              <div className="row spaced">
                {all.length > 1 ? (
                  <Segments
                    label={t("trend.device")}
                    options={all.map((each) => [keyOf(each), nameOf(each)])}
                    value={keyOf(series)}
                    onChange={setChosen}
                  />
                ) : (
                  <span>{nameOf(series)}</span>
                )}
                <span className="muted">{describeNorm(series.norm)}</span>
              </div>
              <TrendChart
                points={series.points.filter((point) => Date.parse(point.recorded_at) >= sinceMs)}
                redAbove={series.lead === "I" ? limits?.red_above : undefined}
              />
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
