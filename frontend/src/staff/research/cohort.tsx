import { useQuery } from "@tanstack/react-query";
import { useTranslation } from "react-i18next";
import { api, dataOf } from "../../api/client";
import { useCatalogue } from "../../api/queries";
import { formatNumber } from "../../i18n/format";
import { Choice } from "../../ui/Field";

/** It is kept out of the address, since a tag may name a disease. */
export interface Cohort {
  tag?: string;
  against?: string;
  lead?: string;
  since?: string;
  until?: string;
}

export function useTags() {
  return useQuery({
    queryKey: ["tags"],
    queryFn: () => dataOf(api.GET("/api/v1/tags")),
    select: ({ items }) => items,
  });
}

export function useMeasure(name: string) {
  return useCatalogue().data?.items.find((each) => each.name === name);
}

export function MeasureChoice() {
  const { t } = useTranslation();
  return (
    <div className="double">
      <Choice label={t("hrv.measure")} name="measure">
        {useCatalogue().data?.items.map(({ name, label }) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </Choice>
    </div>
  );
}

export function formatP(p: number | null | undefined): string {
  if (p == null) return "–";
  return p < 0.001 ? `< ${formatNumber(0.001)}` : formatNumber(p, 3);
}
