import { useQuery } from "@tanstack/react-query";
import { lazy, Suspense } from "react";
import { LogInPage } from "./account/LogInPage";
import { meQuery } from "./api/session";
import { PatientApp } from "./patient/PatientApp";
import { Crash } from "./ui/Crash";
import { Shell } from "./ui/Shell";
import { Loaded, Loading } from "./ui/states";

// A patient's phone never fetches the charts and tables.
const StaffApp = lazy(() => import("./staff/StaffApp"));

export function App() {
  const query = useQuery(meQuery);
  const me = query.data;

  if (!me) {
    return (
      <Shell forPatients>
        <Loaded query={query}>{() => <LogInPage />}</Loaded>
      </Shell>
    );
  }
  if (me.patient_id) return <PatientApp key={me.id} me={me} patientId={me.patient_id} />;
  return (
    <Crash>
      <Suspense fallback={<Loading />}>
        <StaffApp key={me.id} me={me} />
      </Suspense>
    </Crash>
  );
}
