import { useQuery } from "@tanstack/react-query";
import { useTranslation } from "react-i18next";
import { api, dataOf } from "../../api/client";
import type { ExaminationIndex } from "../../api/types";
import { ATTENTION, CAUTION, GOOD } from "../../ui/Shape";
import { Badge } from "../../ui/Badge";

export const GRADE_LOOKS = {
  normal: GOOD,
  borderline: CAUTION,
  abnormal: ATTENTION,
  unexpected: CAUTION,
};

export function useProtocols() {
  return useQuery({
    queryKey: ["protocols"],
    queryFn: () => dataOf(api.GET("/api/v1/protocols")),
    select: ({ items }) => items,
    staleTime: Infinity,
  });
}

export function GradeBadge({ grade }: Pick<ExaminationIndex, "grade">) {
  const { t } = useTranslation();
  return grade && <Badge look={GRADE_LOOKS[grade]}>{t(`tests.grade.${grade}`)}</Badge>;
}
