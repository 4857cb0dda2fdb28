import { FileText } from "lucide-react";
import type { ReactNode } from "react";
import { useTranslation } from "react-i18next";
import { LanguageChoice } from "../account/MailPreferences";
import { LANGUAGES } from "../i18n";
import type { Me } from "../api/types";
import { Confirm } from "../ui/Confirm";
import type { Fields } from "../ui/Form";
import { reportLanguage, saveAs } from "./files";

interface Props {
  name: string;
  fetchPdf: (language: Me["language"] | undefined, fields: Fields) => Promise<Blob>;
  children?: ReactNode;
}

export function ReportButton({ name, fetchPdf, children }: Props) {
  const { t } = useTranslation();
  const save = async (fields: Fields) =>
    saveAs(await fetchPdf(fields.chosen("language", LANGUAGES)[0], fields), `${name}.pdf`);
  return (
    <Confirm label={t("share.report")} action={t("download.title")} icon={<FileText />} send={save}>
      {children}
      <LanguageChoice label={t("language.title")} name="language" defaultValue={reportLanguage()} />
    </Confirm>
  );
}
