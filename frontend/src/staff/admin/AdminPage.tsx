import { useTranslation } from "react-i18next";
import type { Me } from "../../api/types";
import { Page } from "../../ui/Page";
import { ApiKeys } from "./ApiKeys";
import { Mail } from "./Mail";
import { Staff } from "./Staff";

export function AdminPage({ me }: { me: Me }) {
  const { t } = useTranslation();
  return (
    <Page title={t("admin.title")} subtitle={me.clinic.name}>
      <Staff ownId={me.id} />
      <ApiKeys />
      <Mail />
    </Page>
  );
}
