import { usePlan } from "../api/queries";
import type { Condition } from "../api/types";

/** None until the plan has come, which errs towards a warning. */
export function useKnownConditions(patientId: string): Condition[] {
  return usePlan(patientId).data?.plan.conditions ?? [];
}
