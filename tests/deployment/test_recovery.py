"""Real processes, killed and started again. What was accepted is never lost."""

import shutil
import signal

import psutil
import pytest
from sqlalchemy import select

from heartloop.jobs.models import Job
from tests.support.clinic import problem
from tests.support.deployment import Deployment
from tests.support.ecg import simulated_csv
from tests.support.processes import wait_for


@pytest.fixture(scope="module")
def long_red_csv():
    """Long enough to be caught while it is being analysed."""
    return simulated_csv(duration_s=900, t_symmetry=1.3)


def test_a_job_cut_off_by_a_kill_is_finished_once_after_a_restart(own_deployment, long_red_csv):
    deployment = own_deployment(job_lease_s=2, concurrency=1).start()
    clinic = deployment.new_clinic()
    patient_id = clinic.add_patient()
    recording_id = clinic.upload(patient_id, long_red_csv)
    wait_for(lambda: clinic.recording(recording_id)["status"] == "running", "the job to start")
    analyser = deployment.worker or deployment.server
    analyser.kill()
    with deployment.db.reading() as session:
        assert session.scalar(select(Job.status)) != "done"

    deployment.worker.start() if deployment.worker else deployment.start_server()
    assert clinic.outcome(recording_id)["status"] == "done"
    assert [alert["recording_ids"] for alert in clinic.alerts(patient_id)] == [[recording_id]]


def test_an_analysis_past_its_time_limit_fails_visibly(own_deployment):
    deployment = own_deployment(job_lease_s=1, job_timeout_s=0.001, concurrency=3).start()
    clinic = deployment.new_clinic()
    patient_id = clinic.add_patient()
    recording = clinic.outcome(clinic.upload(patient_id, simulated_csv()))
    assert (recording["status"], recording["failure"]) == ("failed", "interrupted")
    assert recording["analysis"] is None
    assert problem(clinic.api.get(f"/recordings/{recording['id']}/trace"), 409) == "not_analysed"
    assert clinic.patient(patient_id)["attention"]["reason"] == "no_result"


@pytest.fixture(scope="module")
def breakable(tmp_path_factory, postgres):
    with Deployment(tmp_path_factory.mktemp("breakable"), postgres, job_lease_s=2) as deployment:
        yield deployment.start()


def test_an_upload_outlives_a_dead_broker_that_comes_back_empty(breakable):
    clinic = breakable.new_clinic()
    patient_id = clinic.add_patient()
    clinic.analyse(patient_id, simulated_csv())
    breakable.redis.kill()
    recording_id = clinic.upload(patient_id, simulated_csv(seed=1))
    breakable.server.wait_for_output("The broker is not answering")
    assert clinic.recording(recording_id)["status"] == "queued"
    breakable.redis.start()
    assert clinic.outcome(recording_id)["status"] == "done"


def test_a_failing_file_store_refuses_the_upload_whole(breakable):
    clinic = breakable.new_clinic()
    patient_id = clinic.add_patient()
    staging = breakable.data_dir / "staging"
    shutil.rmtree(staging)
    refused = clinic.send(patient_id, simulated_csv())
    staging.mkdir()
    assert problem(refused, 503) == "storage_unavailable"
    assert clinic.analyse(patient_id, simulated_csv())


def test_the_server_says_when_its_database_is_gone_and_recovers(breakable, postgres):
    clinic, name = breakable.new_clinic(), breakable.settings.database.database
    postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    postgres.execute(
        f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
    )
    health = clinic.api.get(f"{breakable.url}/healthz")
    postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert problem(health, 503) == "database_unavailable"
    assert clinic.analyse(clinic.add_patient(), simulated_csv())


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_the_pool_never_outlives_the_server(tmp_path, how):
    with Deployment(tmp_path, concurrency=1) as deployment:
        clinic = deployment.start().new_clinic()
        clinic.analyse(clinic.add_patient(), simulated_csv())
        children = psutil.Process(deployment.server.pid).children()
        assert children
        deployment.server.signal(how)
        wait_for(lambda: not any(map(is_alive, children)), "the pool to end", timeout_s=30)
        assert "Traceback" not in deployment.logs


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
