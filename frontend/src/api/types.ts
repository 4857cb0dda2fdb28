import type { components } from "./schema";

type Schemas = components["schemas"];

export type Alert = Schemas["AlertSummary"];
export type Analysis = Schemas["Analysis"];
export type ApiKey = Schemas["ApiKeySummary"];
export type AttentionReason = Schemas["AttentionReason"];
export type Beat = Schemas["Beat"];
export type BeatPath = Schemas["BeatPath"];
export type Catalogue = Schemas["Catalogue"];
export type Light = Schemas["Light"];
export type LightLimits = Schemas["LightLimits"];
export type Me = Schemas["Me"];
export type Measure = Schemas["Measure"];
export type NewLogin = Schemas["NewLogin"];
export type Patient = Schemas["PatientSummary"];
export type PersonalNorm = Schemas["PersonalNorm"];
export type Portrait = Schemas["Portrait"];
export type Problem = Schemas["Problem"];
export type QualityCause = Schemas["QualityCause"];
export type Recording = Schemas["RecordingDetail"];
export type RecordingSummary = Schemas["RecordingSummary"];
export type SpoiledStretch = Schemas["SpoiledStretch"];
export type StaffMember = Schemas["StaffMember"];
export type TrendPoint = Schemas["TrendPoint"];
export type TrendSeries = Schemas["TrendSeries"];
export type Zone = Schemas["Zone"];
