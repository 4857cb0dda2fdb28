import { useTranslation } from "react-i18next";
import { useReviews } from "../../api/queries";
import { Card } from "../../ui/Card";
import { MoreButton } from "../../ui/MoreButton";
import { Empty, Loaded } from "../../ui/states";
import { AlertList } from "../alerts/AlertList";
import { ReviewList } from "../recording/Review";

export function PatientLog({ patientId }: { patientId: string }) {
  const { t } = useTranslation();
  const query = useReviews(patientId);
  return (
    <>
      <Card title={t("review.all")}>
        <Loaded query={query}>
          {(reviews) =>
            reviews.length === 0 ? (
              <Empty title={t("review.none")}>{t("review.noneText")}</Empty>
            ) : (
              <ReviewList reviews={reviews} linked />
            )
          }
        </Loaded>
        <MoreButton query={query} />
      </Card>
      <h2>{t("alerts.closed")}</h2>
      <AlertList
        filter={{ patient_id: patientId, status: "resolved" }}
        empty={<p className="card muted">{t("alerts.noneResolved")}</p>}
      />
    </>
  );
}
