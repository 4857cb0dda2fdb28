from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.clinic import body, problem
from tests.support.ecg import simulated_csv


def test_red_lights_share_one_open_alert_which_describes_the_latest(clinic):
    patient_id = clinic.add_patient("Red")

    def red(day):
        content = simulated_csv(t_symmetry=1.1 + day / 20, seed=day)
        return clinic.upload(patient_id, content, recorded_at=f"2024-01-0{day}")

    days = [4, 5, 2, 3, 1]
    with ThreadPoolExecutor(5) as pool:
        ids = dict(zip(days, pool.map(red, days), strict=True))
    recordings = [clinic.outcome(ids[day]) for day in sorted(days)]

    (alert,) = clinic.alerts(patient_id)
    assert (alert["kind"], alert["reason"]) == ("red_light", "t_symmetry")
    assert (alert["patient_name"], alert["recording_id"]) == ("Red", ids[5])
    assert alert["recording_ids"] == [recording["id"] for recording in recordings]
    assert alert["numbers"]["t_symmetry"] == recordings[-1]["t_symmetry"]


def test_an_inverted_t_wave_raises_an_alert_however_low_its_symmetry(clinic):
    patient_id = clinic.add_patient()
    clinic.analyse(patient_id, simulated_csv(t_symmetry=0.55, t_amplitude_mv=-0.25))
    (alert,) = clinic.alerts(patient_id)
    assert alert["reason"] == "t_inverted"
    assert alert["numbers"]["t_amplitude_mv"] == pytest.approx(-0.25, abs=0.03)


def test_an_alert_stays_open_until_resolved_and_the_next_red_light_opens_another(clinic):
    patient_id = clinic.add_patient()
    clinic.analyse(patient_id, simulated_csv(t_symmetry=1.3))
    clinic.analyse(patient_id, simulated_csv(t_symmetry=0.6))
    (alert,) = clinic.alerts(patient_id)
    assert clinic.patient(patient_id)["attention"]["reason"] == "open_alert"

    doctor, path = clinic.log_in(clinic.add_staff()), f"/alerts/{alert['id']}/resolve"
    resolved = body(doctor.post(path, json={"note": "Seen.\nNo change."}))
    assert (resolved["status"], resolved["resolved_by"]) == ("resolved", "Test doctor")
    assert problem(clinic.api.post(path, json={"note": "Late"}), 409) == "already_resolved"
    assert clinic.alerts(patient_id) == []
    assert clinic.alerts(patient_id, "resolved") == [resolved]
    assert resolved["note"] == "Seen.\nNo change."
    patient = clinic.patient(patient_id)
    assert (patient["open_alerts"], patient["attention"]) == (0, None)

    again = clinic.analyse(patient_id, simulated_csv(t_symmetry=1.3, seed=1))
    new, old = clinic.alerts(patient_id, "all")
    assert (new["recording_ids"], old) == ([again["id"]], resolved)
    body(clinic.api.post(f"/alerts/{new['id']}/resolve"))
    assert clinic.patient(patient_id)["attention"]["reason"] == "red_light"
