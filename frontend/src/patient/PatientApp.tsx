import "./patient.css";

import { History, House, UserRound } from "lucide-react";
import { lazy, Suspense } from "react";
import { useTranslation } from "react-i18next";
import { Route, Switch } from "wouter";
import { AccountPage } from "../account/AccountPage";
import { useLiveUpdates } from "../api/live";
import { usePatient } from "../api/queries";
import type { Me } from "../api/types";
import { useOfflineApp } from "../offline/queue";
import { SimulatedTag } from "../results/badges";
import { NotFound } from "../ui/Page";
import { NavLink, Shell } from "../ui/Shell";
import { Loading } from "../ui/states";
import { ConsentCard } from "./ConsentCard";
import { HistoryPage } from "./HistoryPage";
import { HomePage } from "./HomePage";
import { ResultPage } from "./ResultPage";

const RecordPage = lazy(() => import("../live/RecordPage"));
const GuidedPage = lazy(() => import("../guided/GuidedPage"));

export function PatientApp({ me, patientId }: { me: Me; patientId: string }) {
  const { t } = useTranslation();
  useLiveUpdates();
  useOfflineApp(patientId);
  const simulated = usePatient(patientId).data?.simulated;
  const nav = (
    <>
      <NavLink href="/">
        <House />
        {t("home.nav")}
      </NavLink>
      <NavLink href="/history">
        <History />
        {t("history.title")}
      </NavLink>
      <NavLink href="/account">
        <UserRound />
        {t("account.title")}
      </NavLink>
    </>
  );
  return (
    <Shell forPatients nav={nav} tag={simulated && <SimulatedTag />}>
      <Suspense fallback={<Loading />}>
        <Switch>
          <Route path="/">
            <HomePage patientId={patientId} />
          </Route>
          <Route path="/history">
            <HistoryPage patientId={patientId} />
          </Route>
          <Route path="/recordings/:id">
            {({ id }) => <ResultPage recordingId={id} patientId={patientId} />}
          </Route>
          <Route path="/record">
            <RecordPage patientId={patientId} />
          </Route>
          <Route path="/guided/:name">
            {({ name }) => <GuidedPage key={name} patientId={patientId} name={name} />}
          </Route>
          <Route path="/account">
            <AccountPage me={me}>
              <ConsentCard patientId={patientId} clinic={me.clinic.name} />
            </AccountPage>
          </Route>
          <Route component={NotFound} />
        </Switch>
      </Suspense>
    </Shell>
  );
}
