import { api, dataOf } from "../../api/client";
import { useList } from "../../api/queries";

export function useAlerts(status: "open" | "resolved", patient_id?: string) {
  return useList(["alerts", status, patient_id], (cursor) =>
    dataOf(api.GET("/api/v1/alerts", { params: { query: { status, patient_id, cursor } } })),
  );
}
