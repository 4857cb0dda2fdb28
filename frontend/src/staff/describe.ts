import i18next from "i18next";
import type { PersonalNorm } from "../api/types";
import { formatNumber } from "../i18n/format";

const NAMED_FORMATS = ["apple_csv", "csv", "edf", "wfdb"] as const;

export function formatName(format: string): string {
  const named = NAMED_FORMATS.find((each) => each === format);
  return named ? i18next.t(`format.${named}`) : format;
}

export function describeNorm({ band, ...counts }: PersonalNorm): string {
  if (!band) {
    return i18next.t("norm.learning", {
      ...counts,
      recordings: Math.min(counts.recordings, counts.least_recordings),
      days: Math.min(counts.days, counts.least_days),
    });
  }
  return i18next.t("norm.learned", {
    mean: formatNumber(band.mean, 3),
    sd: formatNumber(band.sd, 3),
    recordings: counts.recordings,
  });
}
