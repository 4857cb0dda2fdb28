import i18next from "i18next";
import { api, dataOf } from "../api/client";
import { ApiError } from "../api/errors";
import type { Fields } from "../ui/Form";
import { contextOf } from "./context";

/** The server's limit, known here so that nobody waits for such a file to travel. */
const MAX_FILE_MB = 512;

export const READ_OPTIONS = ["sampling_rate_hz", "unit", "lead"] as const;
export type ReadOption = (typeof READ_OPTIONS)[number];

/** What the sender could add to get past a refusal. */
export function optionsWantedBy(code: string | undefined): ReadOption[] {
  switch (code) {
    case "sampling_rate_needed": // A file without a rate often has no unit either.
      return ["sampling_rate_hz", "unit"];
    case "unit_needed":
      return ["unit"];
    case "lead_not_found":
    case "ambiguous_file":
      return ["lead"];
    default:
      return [];
  }
}

/** Sends a file, and gives the address of its result. */
export async function sendRecording(patient_id: string, file: File, fields: Fields) {
  if (file.size > MAX_FILE_MB * 2 ** 20) {
    const detail = i18next.t("upload.tooLarge", { limit: MAX_FILE_MB });
    throw new ApiError({ status: 413, code: "too_large", detail });
  }
  const form = new FormData();
  form.set("file", file);
  for (const name of READ_OPTIONS) form.set(name, fields.optional(name) ?? "");
  form.set("recorded_at", fields.moment("recorded_at") ?? "");
  const { symptoms, ...rest } = contextOf(fields);
  for (const symptom of symptoms) form.append("symptoms", symptom);
  for (const [name, value] of Object.entries(rest)) {
    if (value !== null) form.set(name, String(value));
  }

  const answer = api.POST("/api/v1/patients/{patient_id}/recordings", {
    params: { path: { patient_id } },
    body: { file: file.name },
    bodySerializer: () => form,
  });
  const { id } = await dataOf(answer);
  return `/recordings/${id}${(await answer).response.status === 200 ? "?again" : ""}`;
}
