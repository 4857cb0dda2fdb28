import { api, dataOf } from "../../api/client";
import { useList } from "../../api/queries";
import type { paths } from "../../api/schema";

export type AlertFilter = NonNullable<paths["/api/v1/alerts"]["get"]["parameters"]["query"]>;

export function useAlerts(filter: AlertFilter) {
  return useList(["alerts", filter], (cursor) =>
    dataOf(api.GET("/api/v1/alerts", { params: { query: { ...filter, cursor } } })),
  );
}
