import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { useTranslation } from "react-i18next";
import { api, dataOf } from "../../api/client";
import type { Analysis, Recording } from "../../api/types";
import { EcgPaper } from "../../charts/EcgPaper";
import { pageLayout, pageStarts } from "../../charts/paper";
import { useWidth } from "../../charts/useWidth";
import { formatElapsed } from "../../i18n/format";
import { Card } from "../../ui/Card";
import { Empty, Loaded } from "../../ui/states";

interface Props {
  recording: Recording;
  analysis: Analysis;
  /** The page that holds this moment is shown. */
  atS: number;
  markS?: number;
  onMove: (timeS: number) => void;
}

/** One page of ECG paper at a time, so that a day-long recording costs no more than a short one. */
export function TraceViewer({ recording, analysis, atS, markS, onMove }: Props) {
  const { t } = useTranslation();
  const [ref, width] = useWidth();
  const { rowS, rows } = pageLayout(width);
  const pageS = rowS * rows;
  const { fromS, lastS } = pageStarts(atS, pageS, recording.duration_s);
  const endOf = (startS: number) => Math.min(startS + pageS, recording.duration_s);
  const span = t("trace.span", {
    from: formatElapsed(fromS),
    to: formatElapsed(Math.round(endOf(fromS))),
    length: formatElapsed(Math.round(recording.duration_s)),
  });

  const query = useQuery({
    queryKey: ["trace", recording.id, analysis.version, fromS, pageS, rowS],
    queryFn: async ({ signal }) => {
      const window = await dataOf(
        api.GET("/api/v1/recordings/{recording_id}/trace", {
          params: {
            path: { recording_id: recording.id },
            query: { start_s: fromS, duration_s: pageS },
          },
          signal,
        }),
      );
      const { start_s: startS, sampling_rate_hz: rateHz, samples_mv: valuesMv } = window;
      // The page travels with its samples: the old page stays up, whole, while the next loads.
      return { samples: { startS, rateHz, valuesMv }, fromS, toS: endOf(fromS), rowS };
    },
    enabled: width > 0,
    staleTime: Infinity,
    gcTime: 30_000,
    placeholderData: keepPreviousData,
  });

  const pager = lastS > 0 && (
    <div className="pager">
      <button
        className="button icon"
        aria-label={t("trace.earlier")}
        disabled={fromS === 0}
        onClick={() => onMove(fromS - pageS)}
      >
        <ChevronLeft />
      </button>
      <input
        type="range"
        aria-label={t("trace.position")}
        aria-valuetext={span}
        min={0}
        max={lastS}
        step={pageS}
        value={fromS}
        onChange={({ target }) => onMove(target.valueAsNumber)}
      />
      <button
        className="button icon"
        aria-label={t("trace.later")}
        disabled={fromS === lastS}
        onClick={() => onMove(fromS + pageS)}
      >
        <ChevronRight />
      </button>
    </div>
  );

  return (
    <Card
      title={t("trace.title", { lead: analysis.source.lead })}
      aside={
        <span className="row spaced muted small">
          <span>{t("trace.scale")}</span>
          <span className="number">{span}</span>
        </span>
      }
    >
      {pager}
      <div ref={ref} className="stack tight" aria-busy={query.isPlaceholderData}>
        <Loaded query={query}>
          {(page) =>
            page.samples.valuesMv.length === 0 ? (
              <Empty title={t("trace.none")} />
            ) : (
              <EcgPaper
                {...page}
                markS={markS}
                beats={analysis.beats}
                spoiled={analysis.quality.spoiled}
              />
            )
          }
        </Loaded>
      </div>
      <p className="legend">{t("trace.key")}</p>
    </Card>
  );
}
