import { useTranslation } from "react-i18next";
import type { Patient } from "../../api/types";
import { formatDate } from "../../i18n/format";
import { SimulatedTag } from "../../results/badges";

/** What tells two patients of one name apart. */
export function PatientFacts({ patient }: { patient: Patient }) {
  const { t } = useTranslation();
  const facts = [
    patient.external_id,
    patient.birth_date && t("patients.born", { date: formatDate(patient.birth_date) }),
    patient.sex && t(`sex.${patient.sex}`),
  ];
  return (
    <>
      {patient.simulated && <SimulatedTag />}
      {facts.some(Boolean) && <span>{facts.filter(Boolean).join(" · ")}</span>}
    </>
  );
}
