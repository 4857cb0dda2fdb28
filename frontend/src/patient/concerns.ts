import type { Analysis } from "../api/types";
import { countBeats } from "../results/measures";
import { ATTENTION, CAUTION } from "../ui/Shape";

export type Urgency = "today" | "repeat" | "mention";

/** What a patient is told about whatever their personal zone, most urgent first. */
const URGENCY_OF = {
  ventricular_run: "today",
  pause: "today",
  fibrillation: "today",
  red_light: "today",
  very_slow_rate: "today",
  very_fast_rate: "today",
  slow_rate: "repeat",
  fast_rate: "repeat",
  supraventricular_run: "mention",
  bigeminy: "mention",
  trigeminy: "mention",
  couplet: "mention",
  wide_qrs: "mention",
  t_biphasic: "mention",
  t_flat: "mention",
  early_beats: "mention",
  other_rhythm: "mention",
} as const satisfies Record<string, Urgency>;

export const URGENCY_LOOKS = { today: ATTENTION, repeat: CAUTION, mention: CAUTION };

export type Concern = keyof typeof URGENCY_OF;

export interface Concerns {
  urgency: Urgency;
  concerns: Concern[];
}

/** The rates beyond which the analysis no longer calls a rhythm sinus. */
const VERY_SLOW_BPM = 40;
const VERY_FAST_BPM = 150;

/** Two or more, and two a minute: the rule that lists the patient for their doctor. */
function hasFrequentEarlyBeats(analysis: Analysis): boolean {
  const minutes = analysis.source.samples / analysis.source.sampling_rate_hz / 60;
  return countBeats(analysis, "S", "V") >= 2 * Math.max(1, minutes);
}

/** Null when nothing needs saying before the personal zone. */
export function concernsOf(analysis: Analysis): Concerns | null {
  const { rhythm, findings, population_light: light, light_reason: reason } = analysis;
  const found = new Set<Concern>(findings.map((finding) => finding.kind));
  if (rhythm === "af") found.add("fibrillation");
  else if (hasFrequentEarlyBeats(analysis)) found.add("early_beats");
  const rateBpm = analysis.measures.heart_rate_bpm;
  if (rateBpm != null && (rateBpm < VERY_SLOW_BPM || rateBpm > VERY_FAST_BPM)) {
    const rate = rateBpm < VERY_SLOW_BPM ? "slow_rate" : "fast_rate";
    found.delete(rate);
    found.add(`very_${rate}`);
  }
  if (rhythm === "other" && found.size === 0) found.add("other_rhythm");
  if (light === "red") found.add("red_light");
  if (reason === "wide_qrs" || reason === "t_biphasic" || reason === "t_flat") found.add(reason);

  const concerns = (Object.keys(URGENCY_OF) as Concern[]).filter((concern) => found.has(concern));
  return concerns[0] ? { urgency: URGENCY_OF[concerns[0]], concerns } : null;
}
